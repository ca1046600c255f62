using StreamCarbon.Contracts;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Tests.Pipeline;

public sealed class AccountTests : IDisposable
{
    /// <summary>The ellipsoid's area from 0 to 0.8 degree north, over 0.8 degree of longitude.</summary>
    private const double BoxHa = 787_755.7;

    private readonly Scratch files = new();
    private readonly TestProject project;
    private readonly (string, string)[] settings;

    public AccountTests()
    {
        settings = [.. SmallAccount.Settings, ("zones.file", files.Write("zones.geojson", SmallWorld.Zones))];
        project = new TestProject(new MemoryTopics(partitions: 2), settings);
    }

    private static Wire[] Everything => [.. SmallAccount.Covariates, .. SmallAccount.Plots];

    private string Notices => string.Join('\n', project.Events.OfType<Notice>().Select(notice => notice.Message));

    public void Dispose()
    {
        project.Dispose();
        files.Dispose();
    }

    [Fact]
    public async Task Every_row_balances_and_agrees_with_its_cells_and_the_stocks()
    {
        await project.Send(Everything).RunAsync();

        Assert.Equal(7, project.Number("""
            SELECT count(*) FROM accounts WHERE closing_mgc = opening_mgc + net_gain_mgc
              AND net_gain_mgc = net_sequestration_mgc - net_emission_mgc
              AND net_emission_mgc = conversion_emission_mgc + degradation_emission_mgc + other_emission_mgc
              AND abs(closing_sd_mgc ^ 2 / (opening_sd_mgc ^ 2 + net_gain_sd_mgc ^ 2) - 1) < 1e-12
            """));
        Assert.Equal(BoxHa, Total("area_ha"), tolerance: 1);
        Same("SELECT sum(area_ha * net_gain_mgc_ha) FROM account_cells", Total("net_gain_mgc"));
        Same("SELECT sum(0.49 * agb_mg_ha * area_ha) FROM stocks WHERE year = 2000", Total("opening_mgc"));
        Same("SELECT sum(net_emission_mgc) FROM accounts WHERE zone IN ('north-west', 'south-east')", Total("net_emission_mgc"));
        const string Lost = "SELECT -sum(area_ha * net_gain_mgc_ha) FROM account_cells WHERE lon < 0.4 AND";
        Same($"{Lost} lat < 0.1", Total("conversion_emission_mgc"));
        Same($"{Lost} lat BETWEEN 0.1 AND 0.4", Total("degradation_emission_mgc"));
        Same($"{Lost} lat > 0.4", Total("other_emission_mgc"));

        // Half the box loses about 30 Mg/ha.
        Assert.Equal(1, Total("net_emission_mgc") / (0.49 * 30 * BoxHa / 2), tolerance: 0.15);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task An_incremental_account_equals_a_rebuilt_one(int seed)
    {
        var random = new Random(seed);
        Wire[] first = Everything;
        random.Shuffle(first);
        Wire[] corrections =
        [
            Wire.Plot("9-2002", 0.15, 0.15, 2002, 20),
            SmallAccount.Layers((0.45, 0.75), 2000, canopyM: 30, code: 70),
            SmallAccount.Layers((0.05, 0.45), 2000, 0).Tombstone(),
            Wire.Plot("20-2000", 0, 0, 0, 0).Tombstone(),
            Wire.Loss("cleared", 0.65, 0.15, 2000, 4000),

            // At the corner of four tiles, and last, so that only the reach of texture revises the other three.
            SmallAccount.Layers((0.35, 0.35), 2002, canopyM: 5),
        ];
        project.Change(("retrain.changed_share", "0.9"), ("accounts.keep", "canopy_m_change_contrast"));
        foreach (Wire[] part in first.Chunk(60 + random.Next(60)).Concat(corrections.Chunk(1)))
        {
            await project.Send(part).RunAsync();
        }

        Commit incremental = project.Commits.Head()!;
        Assert.InRange(incremental.Account!.ChangedShare, 0.01, 0.9);
        Assert.Equal((await project.ReplayAsync(incremental)).Files, project.Files());

        await project.RunAsync(new RunOptions { Retrain = true });
        Wire[] final = [.. first.Concat(corrections).GroupBy(wire => (wire.Topic, wire.Key), (_, all) => all.Last())];
        Assert.Equal(
            await TestProject.RebuildAsync(
                final.Where(wire => wire.Json is not null), [.. settings, ("accounts.keep", "canopy_m_change_contrast")]),
            project.Files());
    }

    [Fact]
    public async Task Texture_is_the_same_whatever_the_tiles()
    {
        const string Cells = "SELECT cell_id, net_gain_mgc_ha, net_gain_q95_mgc_ha, dissimilarity FROM account_cells ORDER BY 1";
        project.Change(("accounts.max_correlation", "1"));
        using var oneTile =
            new TestProject(new MemoryTopics(1), [.. settings, ("accounts.max_correlation", "1"), ("grid.tile_cells", "20")]);

        await project.Send(Everything).RunAsync();
        await oneTile.Send(Everything).RunAsync();

        Assert.Equal(oneTile.Query(Cells), project.Query(Cells));
        Assert.Contains("canopy_m_change_homogeneity", (await AccountsAsync()).Succeeded());
    }

    [Fact]
    public async Task A_following_run_makes_the_account_once_the_references_arrive()
    {
        await using (Follower follower = project.Send(SmallAccount.Covariates).Follow())
        {
            await follower.CommitAsync(commit => commit.Account is { References: 0 });
            project.Send(SmallAccount.Plots);
            await follower.CommitAsync(commit => commit is { Model: not null, Account.Model: not null });
        }

        Assert.Equal((await project.ReplayAsync(project.Commits.Head())).Files, project.Files());
        Assert.Equal(BoxHa, Total("area_ha"), tolerance: 1);
    }

    [Fact]
    public async Task An_account_can_be_added_to_a_project_and_taken_away()
    {
        await project.Change(("accounts.period", "")).Send(Everything).RunAsync();
        string[] without = project.Files();
        (await AccountsAsync()).Failed(2, "There is no account");

        await project.Change(settings).RunAsync();
        Assert.Equal(await TestProject.RebuildAsync(Everything, settings), project.Files());

        await project.Change(("accounts.period", "")).RunAsync();
        Assert.Equal(without, project.Files());
    }

    /// <summary>The map is of 100 Mg/ha, and lacks one cell of 12,309 ha.</summary>
    [Fact]
    public async Task A_supplied_map_opens_the_account_and_its_gaps_are_named()
    {
        project.Change(("accounts.opening_layer", "map"));
        project.Send(SmallWorld.Cells.Skip(1).Select(cell => Wire.Covariates(cell.Lat, cell.Lon, null, new { map = 100 })));

        await project.Send(Everything).RunAsync();

        Assert.Equal(49 * (BoxHa - 12_309.07), Total("opening_mgc"), tolerance: 50);
        Assert.Contains("12,309 ha of the class broadleaved have no map in 2000", Notices);

        // The references show it to be 140 Mg/ha too low everywhere, which no averaging removes.
        Assert.Equal(1.4, Total("opening_sd_mgc") / Total("opening_mgc"), tolerance: 0.15);
    }

    [Fact]
    public async Task A_code_with_no_class_is_named_and_keeps_its_area()
    {
        await project.Send([.. Everything, SmallAccount.Layers((0.05, 0.05), 2000, 20, code: 231)]).RunAsync();

        const string Named = "Code 231 of land_cover has no class in accounts.classes. Its 12,309 ha";
        Assert.Contains(Named, Notices);
        Assert.Contains(Named, (await AccountsAsync()).Error);
        Assert.Equal(BoxHa, Total("area_ha"), tolerance: 1);
    }

    [Fact]
    public async Task A_closing_code_with_no_class_is_named_too()
    {
        await project.Change(("accounts.classes", "50=broadleaved,120=shrub")).Send(Everything).RunAsync();

        Assert.Contains("49,236 ha of the class broadleaved have no class in 2002", Notices);
        Assert.Contains("lacks the codes 10.", (await AccountsAsync()).Error);
    }

    [Theory]
    [InlineData("accounts.plantation_layer", "planted", "accounts.plantation_layer names planted")]
    [InlineData("accounts.keep", "canopy_m_change_mean,canopy", "accounts.keep names canopy,")]
    [InlineData("accounts.period", "2000-2003", "does not use the layer canopy_m, which has nothing for 2003")]
    public async Task Settings_that_do_not_fit_the_layers_are_warned_of(string name, string value, string warning)
    {
        await project.Change((name, value), ("accounts.tolerance_years", "1")).Send(Everything).RunAsync();

        Assert.Contains(warning, (await AccountsAsync()).Error.Split('\n')[0]);
    }

    [Fact]
    public async Task What_an_account_leaves_out_is_said()
    {
        await project.Send([.. SmallAccount.Covariates.Skip(2), .. SmallAccount.Plots]).Change(("accounts.texture_layers", "")).RunAsync();
        await project.Send(SmallAccount.Plots.Skip(10).Select(plot => plot.Tombstone())).RunAsync();

        ToolResult result = await AccountsAsync();

        Assert.Contains("12,309 ha of the project's box have no covariates", result.Succeeded());
        Assert.Contains("leaves out 1 remeasured cell with no covariates", result.Error);
        Assert.Contains("the references left are too few: 4", result.Error);
    }

    [Fact]
    public async Task Too_few_references_are_counted_and_give_no_account()
    {
        await project.Send([.. SmallAccount.Covariates, .. SmallAccount.Plots.Take(2 * 19)]).RunAsync();

        (await AccountsAsync()).Failed(2, "19", "accounts.min_references");
        Assert.Equal(0, project.Number("SELECT count(*) FROM accounts"));
    }

    [Fact]
    public async Task The_command_prints_the_account_and_exports_it()
    {
        await project.Send(Everything).RunAsync();

        string page = (await AccountsAsync()).Succeeded();
        string[] csv = (await AccountsAsync("--format", "csv", "--zone", "Réserve")).Succeeded().TrimEnd().Split('\n');

        Assert.All(["A gain is positive", "random folds", "blocks of 0.2 degrees", "other woody"], words => Assert.Contains(words, page));
        Assert.Equal(2, csv.Length);
        Assert.StartsWith("zone,class,area_ha,opening_mgc,", csv[0]);
        Assert.StartsWith("Réserve,broadleaved,1230", csv[1]);
        (await AccountsAsync("--zone", "it's nowhere")).Failed(2, "has no zone \"it's nowhere\"");
    }

    [Fact]
    public async Task Cells_unlike_any_reference_are_flagged_in_the_account_and_in_the_stocks()
    {
        await project.Send(Everything).RunAsync();

        await project.Send(Wire.Plot("0-2002", 0, 0, 0, 0).Tombstone(), SmallAccount.Layers((0.05, 0.05), 2002, canopyM: 400)).RunAsync();

        Assert.Equal([[false]], project.Query("SELECT in_applicability FROM account_cells WHERE lat < 0.1 AND lon < 0.1"));
        Assert.Equal([[2002L]], project.Query("SELECT year FROM stocks WHERE basis = 'mapped' AND NOT in_applicability"));
        Same(
            "SELECT sum(area_ha) FROM account_cells WHERE NOT in_applicability", Total("area_ha * outside_applicability_pct / 100"));
    }

    [Theory]
    [InlineData("accounts.period", "2002-2000", "is not an earlier and a later year")]
    [InlineData("accounts.period", "1990-2002", "accounts.period, 1990-2002, must lie within")]
    [InlineData("accounts.class_layer", "canopy_m", "must be in model.categorical_layers")]
    public void Settings_that_cannot_make_an_account_are_named(string name, string value, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => project.Change((name, value))).Message);

    private double Total(string column) => project.Number($"SELECT sum({column}) FROM accounts WHERE zone = 'all'");

    private void Same(string sql, double total) => Assert.Equal(1, project.Number(sql) / total, tolerance: 1e-6);

    private Task<ToolResult> AccountsAsync(params string[] options) =>
        ToolResult.RunAsync(["accounts", "--project", project.Folder.Root, .. options]);
}
