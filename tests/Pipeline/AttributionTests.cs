using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.LandUse;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Tests.Pipeline;

/// <summary>On <see cref="SmallWorld"/>. Its 0.8 degrees are three bookkeeping cells and a fifth of another, in tiles of two.</summary>
public sealed class AttributionTests : IDisposable
{
    private static readonly (string, string)[] Books =
        [("bookkeeping.default_pft", "tropical_evergreen"), ("bookkeeping.start_year", "1990"), ("trends.min_years", "3")];

    private readonly Scratch files = new();

    public void Dispose() => files.Dispose();

    [Fact]
    public async Task Stocks_and_clearing_are_conserved_on_the_books_grid_and_carried_years_are_no_observations()
    {
        using var project = new TestProject(
            topics: null,
            [
                .. Books, ("bookkeeping.loss_as_clearing", "true"), ("bookkeeping.thresholds", "false"),
                ("zones.file", files.Write("zones.geojson", SmallWorld.Zones)), ("bookkeeping.climate_layers", "canopy_m,snow"),
            ]);

        Commit commit = await project.Send([.. SmallWorld.Everything, Wire.Loss("astride", 0.25, 0.25, 2003, 400)]).RunAsync();

        const string Joined = "FROM attribution_totals a JOIN totals t USING (zone, year)";
        Assert.Equal((16, "snow"), (commit.Bookkeeping!.Cells, Assert.Single(commit.Bookkeeping.MissingLayers)));
        Assert.InRange(project.Number($"SELECT max(abs(observed_mgc / carbon_mgc - 1)) {Joined} WHERE zone = 'all'"), 0, 1e-12);
        Assert.InRange(project.Number($"SELECT max(abs(a.cleared_ha - t.cleared_ha)) {Joined} WHERE zone = 'all'"), 0, 1e-9);
        Assert.InRange(project.Number($"SELECT max(abs(a.area_ha / t.area_ha - 1)) {Joined}"), 0, 1e-9);
        Assert.InRange(project.Number("SELECT max(abs(assimilation_bias_mgc)) FROM attribution"), 0, 1e-6);
        Assert.Equal(
            [[2001L], [2002L]], project.Query("SELECT DISTINCT year FROM attribution WHERE environment_mgc IS NOT NULL ORDER BY 1"));

        // With no land use yet to come after it, all of 2002's change is the environment's.
        Assert.Equal(1, project.Number($"SELECT environment_mgc / net_mgc {Joined} WHERE zone = 'all' AND year = 2002"), 0.001);
        Assert.Equal(
            project.Number("SELECT land_use_mgc FROM attribution_totals WHERE zone = 'all' AND year = 2004"),
            project.Number("SELECT sum(clearing_immediate_mgc + clearing_legacy_mgc) FROM attribution WHERE year = 2004"),
            1e-6);
        Assert.Equal(20, project.Number("SELECT count(*) FROM attribution_climate WHERE layer = 'canopy_m' AND n_years = 3"));
    }

    [Fact]
    public async Task A_transition_revises_only_its_tile_from_its_year_on()
    {
        using var project = new TestProject(topics: null, [.. Books, ("bookkeeping.thresholds", "false")]);
        await project.Send(SmallWorld.Everything).RunAsync();
        string[] before = project.Files();

        await project.Send(Move("new", 0.1, 0.1, 2003, "primary", "crop", 100)).RunAsync();

        Assert.Equal(1, Assert.Single(project.Events.OfType<BooksPlanned>()).Count);
        Assert.Equal(
            [
                "attribution/year=2003/r180c360", "attribution/year=2004/r180c360", "attribution_summary/r180c360",
                "attribution_summary/zones",
                "attribution_totals/year=2003/attribution_totals", "attribution_totals/year=2004/attribution_totals",
            ],
            project.Files().Except(before).Select(file => file.Split('.')[0]));
    }

    [Fact]
    public async Task An_excluded_density_follows_its_neighbours_across_a_tiles_edge()
    {
        using var project = new TestProject(topics: null, [.. Books, ("bookkeeping.percentile", "100")]);
        await project.Send([.. SmallWorld.Everything, Shares("farmed", 0.3, 0.3, new { primary = 0.05, crop = 0.95 })]).RunAsync();
        const string Farmed = "FROM attribution WHERE lat = 0.375 AND lon = 0.375 AND year = 2001";
        double Density() => project.Number($"SELECT assimilated_mgc / interpolated_ha {Farmed}");
        double before = Density();
        Assert.Equal(0.05, project.Number($"SELECT interpolated_ha / area_ha {Farmed}"), 12);
        Assert.InRange(
            before,
            project.Number("SELECT min(observed_mgc / area_ha) FROM attribution WHERE year = 2001"),
            project.Number("SELECT max(observed_mgc / area_ha) FROM attribution WHERE year = 2001"));

        // Its northern and eastern neighbours, one of which is in any triangle, are in other tiles.
        object half = new { primary = 0.5, crop = 0.5 };
        Commit commit = await project.Send(Shares("north", 0.6, 0.3, half), Shares("east", 0.3, 0.6, half)).RunAsync();

        Assert.True(Density() > 1.3 * before);
        Assert.Equal((await project.ReplayAsync(commit)).Files, project.Files());
    }

    [Theory]
    [InlineData(1, "0.25")]
    [InlineData(2, "0.05")]
    [InlineData(3, "0.2")]
    public async Task Any_history_gives_the_rows_of_a_replay_and_of_a_rebuild(int seed, string resolution)
    {
        (string, string)[] settings =
        [
            .. Books, ("bookkeeping.resolution", resolution), ("bookkeeping.percentile", "80"), ("bookkeeping.loss_as_clearing", "true"),
            ("years.open_ended", $"{seed != 1}"), ("zones.file", files.Write("zones.geojson", SmallWorld.Zones)),
        ];
        var random = new Random(seed);
        double Place() => 0.8 * random.NextDouble();
        Wire Next() => random.Next(7) switch
        {
            0 => Shares($"{random.Next(9)}", Place(), Place(), new { primary = 0.2, secondary = 0.1, crop = 0.6, other = 0.1 }),
            1 => Shares($"{random.Next(9)}", Place(), Place(), new { pft_savanna = 0.5, pft_boreal = 0.5 }),
            2 => Wire.Loss($"{random.Next(3)}", Place(), Place(), 2000 + random.Next(5), 900),
            3 => Wire.Covariates(Place(), Place(), 2000 + random.Next(4), new { canopy_m = 30 * random.NextDouble() }),
            4 => new Wire(Topic.LandUse, $"{random.Next(9)}", Json: null),
            _ => Move(
                $"{random.Next(9)}", Place(), Place(), 1995 + random.Next(10), "natural", random.Next(2) == 0 ? "crop" : "harvest", 9000),
        };
        Wire[] later = [.. Enumerable.Range(0, 24).Select(_ => Next())];
        using var project =
            new TestProject(new MemoryTopics(partitions: 3, readingSeed: seed), [.. settings, ("retrain.changed_share", "9")]);
        await project.Send(SmallWorld.Everything).RunAsync();

        foreach (Wire[] part in later.Chunk(3))
        {
            await project.Send(part).RunAsync();
        }

        Assert.True(project.Number("SELECT sum(interpolated_ha) FROM attribution") > 0);
        Assert.Equal((await project.ReplayAsync(project.Commits.Head())).Files, project.Files());
        await project.RunAsync(new RunOptions { Retrain = true });
        Assert.Equal(await TestProject.RebuildAsync([.. SmallWorld.Everything, .. later], settings), project.Files());
    }

    [Fact]
    public async Task A_model_from_beside_the_flow_brings_its_own_thresholds()
    {
        using var project = new TestProject(topics: null, Books);
        Commit first = await project.Send(SmallWorld.Everything).RunAsync();

        await using (Follower follower = project.Follow())
        {
            project.Send(SmallWorld.Plots(2001, offsetMgHa: 60));
            await follower.CommitAsync(commit => commit.Model!.Id != first.Model!.Id);
        }

        const string Slot = "tropical_evergreen.primary";
        Assert.True(project.Commits.Head()!.Model!.Thresholds![Slot] > first.Model!.Thresholds![Slot] + 10);
        Assert.Equal(await TestProject.RebuildAsync([.. SmallWorld.Everything, .. SmallWorld.Plots(2001, 60)], Books), project.Files());
    }

    [Fact]
    public async Task Land_use_alone_is_booked_from_the_spin_up_and_what_is_capped_or_left_out_is_told()
    {
        using var project = new TestProject(topics: null, ("bookkeeping.start_year", "1990"));
        project.Send(
            Shares("pfts", 0.1, 0.1, new { pft_tropical_evergreen = 1 }),
            Move("early", 0.1, 0.1, 1989, "primary", "crop", 5),
            Move("cleared", 0.1, 0.1, 1999, "primary", "pasture", 100),
            Move("too much", 0.1, 0.1, 1995, "crop", "secondary", 70),
            Move("no pft", 0.6, 0.6, 2001, "primary", "crop", 5),
            Wire.Of(
                Topic.LandUse, "late", new { id = "late", lat = 0.6, lon = 0.1, year = 2002, values = new { crop = 1, pft_grass = 1 } }),
            Shares("wrong", 0.1, 0.3, new { primary = 0.5, crop = 0.4 }));

        ToolResult result = await ToolResult.RunAsync("run", "--project", project.Folder.Root);

        result.Failed(
            0,
            "asked for 70 ha more",
            "1 cell are dated after",
            "1 land-use record from before",
            "1 cell with no PFT, such as the cell at lat 0.625, lon 0.625");
        Assert.Equal(1, project.Counts.FilteredOutsideYears);
        Assert.Contains(
            "shares of the cell at lat 0.125, lon 0.375 sum to 0.9", (string)project.Query("SELECT reason FROM rejects")[0][0]!);
        static double Rate(double years) => 1 - Math.Exp(-1 / (0.534 * years));
        double expected = (20_000 * ((0.33 * Rate(5)) + (0.67 * 0.897 * Rate(1)) + (0.67 * 0.103 * Rate(10)))) - (700 * Rate(10));
        Assert.Equal(expected, project.Number("SELECT clearing_immediate_mgc FROM attribution WHERE year = 2000"), 1e-8);
        Assert.Equal(0, project.Number("SELECT count(environment_mgc) FROM attribution_totals"));
    }

    [Theory]
    [InlineData("slash_years = 40\n", "", "pft.boreal: slash_years is missing")]
    [InlineData("short = 0.597", "short = 0.5", "pft.boreal: the shares of products sum to 0.903")]
    [InlineData("[pft.tundra]", "[pft.arctic]", "biome_pfts: there are no parameters for the PFT \"tundra\"")]
    public async Task A_fault_in_the_parameters_names_its_key(string text, string instead, string cause)
    {
        string path = files.Write("own.toml", BookkeepingParameters.BuiltInText.Replace(text, instead));
        using var project = new TestProject(topics: null, ("bookkeeping.parameters_file", path));

        (await ToolResult.RunAsync("run", "--project", project.Folder.Root)).Failed(2, cause);
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("[bookkeeping]", true)]
    [InlineData("[bookkeeping]\nenabled = false", false)]
    public void The_table_is_the_switch(string text, bool isOn) => Assert.Equal(
        isOn,
        SettingsReader.Parse($"grid.bbox = [0, 0, 1, 1]\nyears.first_year = 1\nyears.last_year = 2\n{text}", "test").Bookkeeping.Enabled);

    [Fact]
    public async Task Loss_stands_in_for_each_year_whose_clearing_has_no_record_and_finer_shares_are_averaged()
    {
        using var project = new TestProject(topics: null, [.. Books, ("bookkeeping.loss_as_clearing", "true")]);
        Wire Fine(double lat, double share) =>
            Wire.Of(Topic.LandUse, $"{lat}", new { id = $"{lat}", lat, lon = 0.1, year = 2003, values = new { primary_to_crop = share } });
        project.Send(
        [
            .. Enumerable.Range(2000, 4).Select(year => Wire.Loss($"{year}", 0.05, 0.05, year, 10)),
            Move("logged", 0.1, 0.1, 2001, "primary", "harvest", 3), Move("cleared", 0.1, 0.1, 2002, "primary", "crop", 4),
            Fine(0.05, 0.01), Fine(0.15, 0.03),
        ]);

        await project.RunAsync();

        double[] expected = [10, 10, 4, 0.02 * Ellipsoid.RectangleHa(0, 0.25, 0.25), 0];
        Assert.Equal(
            expected,
            project.Query("SELECT cleared_ha FROM attribution ORDER BY year").Select(row => (double)row[0]!),
            (one, other) => Math.Abs(one - other) < 1e-6);
    }

    private static Wire Shares(string id, double lat, double lon, object values) =>
        Wire.Of(Topic.LandUse, id, new { id, lat, lon, values });

    private static Wire Move(string id, double lat, double lon, int year, string from, string to, double hectares) =>
        Wire.Of(Topic.LandUse, id, new { id, lat, lon, year, from, to, area_ha = hectares });
}
