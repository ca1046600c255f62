using System.Text.Json;
using System.Text.Json.Nodes;
using StreamCarbon.Pipeline;

namespace StreamCarbon.Tests.Cli;

public sealed class DiffTests
{
    private static readonly string[] Quantities = ["carbon", "emission", "removal", "net"];
    private static readonly string[] Parts = ["disturbance_mgc", "covariates_mgc", "model_mgc", "other_mgc"];
    private static readonly Wire[] Disturbance = [Wire.Loss("new", 0.35, 0.45, 2002, 2000), Wire.Fire("newer", 0.65, 0.15, 2003, 800)];

    private static readonly Wire[] Covariates =
        [.. SmallWorld.Covariates(2003), Wire.Covariates(0.35, 0.45, 2001, new { canopy_m = 25 }, revision: 1)];

    /// <summary>One project takes the causes one commit at a time, in the stated order. The other takes them all at once.</summary>
    [Fact]
    public async Task The_parts_sum_to_the_change_and_each_is_what_its_cause_does_when_it_comes_alone()
    {
        using TestProject stepwise = await StartAsync();
        await stepwise.Send(Disturbance).RunAsync();
        await stepwise.Send(Covariates).RunAsync();
        await stepwise.Send(SmallWorld.Plots(2002, offsetMgHa: 40)).RunAsync(new RunOptions { Retrain = true });
        using TestProject atOnce = await StartAsync();
        await atOnce.Send([.. SmallWorld.Plots(2002, offsetMgHa: 40), .. Covariates, .. Disturbance])
            .RunAsync(new RunOptions { Retrain = true });
        string[] before = atOnce.Files();

        JsonNode[] rows = await DiffAsync(atOnce, 1, 2);

        Dictionary<(string, int, string), double>[] steps = [.. Enumerable.Range(1, 4).Select(commit => Totals(stepwise, commit))];
        Assert.Equal(steps[0].Keys.Where(key => steps.Any(step => step[key] != steps[0][key])).Order(), rows.Select(Key).Order());
        Assert.All(rows, row =>
        {
            double[] path = [.. steps.Select(step => step[Key(row)])];
            Assert.Equal([path[1] - path[0], path[2] - path[1], path[3] - path[2], 0], Parts.Select(part => (double)row[part]!));
            Assert.Equal(path[3] - path[0], (double)row["change_mgc"]!);
            Assert.Equal((double)row["change_mgc"]!, Parts.Sum(part => (double)row[part]!), 1e-6);
        });
        Assert.Contains(rows, row => Parts[..3].All(part => (double)row[part]! != 0));
        Assert.Equal(before, atOnce.Files());
    }

    [Fact]
    public async Task What_a_setting_changed_is_not_put_down_to_a_record()
    {
        using TestProject project = await StartAsync();
        await project.Change(("emissions.clearing_factor", "0.5"))
            .Send(Wire.Loss("cleared", 0.15, 0.15, 2001, 1500, revision: 1))
            .RunAsync();

        JsonNode row = Assert.Single(await DiffAsync(project, 1, 2), row => Key(row) == ("all", 2001, "emission"));
        string page = (await project.ToolAsync("diff", "1", "--zone", "south-east", "--year", "2001")).Succeeded();

        // 500 ha became 1,500 at the old factor of 1, and the new factor then halved that.
        double first = (double)row["before_mgc"]!;
        Assert.Equal([2, 0, 0, -1.5], Parts.Select(part => Math.Round((double)row[part]! / first, 9)));
        Assert.Contains("new disturbance first", page);
        Assert.All(page.Trim().Split('\n')[5..], line => Assert.StartsWith("south-east  2001", line));
    }

    [Fact]
    public async Task The_stock_that_a_new_year_starts_with_is_not_put_down_to_the_loss_that_opened_it()
    {
        using TestProject project = await StartAsync(("years.open_ended", "true"));
        await project.Send(Wire.Loss("news", 0.15, 0.15, 2004, 10)).RunAsync();

        JsonNode row = Assert.Single(await DiffAsync(project, 1, 2), row => Key(row) == ("all", 2004, "carbon"));

        Assert.Null(row["before_mgc"]);
        Assert.Equal(-Totals(project, 2)[("all", 2004, "emission")], (double)row["disturbance_mgc"]!, 1e-6);
        Assert.Equal(Totals(project, 1)[("all", 2002, "carbon")], (double)row["other_mgc"]!);
    }

    [Fact]
    public async Task A_withdrawn_layer_acts_through_the_model_and_does_not_show_the_whole_stock_lost_and_regained()
    {
        using TestProject project = await StartAsync();
        static IEnumerable<Wire> Radar(double? decibels, int revision) =>
            SmallWorld.Cells.Select(cell => Wire.Covariates(cell.Lat, cell.Lon, 2000, new { radar = decibels * cell.Lat }, revision));
        await project.Send(Radar(-9, revision: 1)).RunAsync();
        await project.Send(Radar(null, revision: 2)).RunAsync();

        JsonNode row = Assert.Single(await DiffAsync(project, 2, 3), row => Key(row) == ("all", 2000, "carbon"));

        Assert.Equal([0, 0, (double)row["change_mgc"]!, 0], Parts.Select(part => (double)row[part]!));
    }

    [Theory]
    [InlineData("1 2 --year 1900", "the year 1900")]
    [InlineData("2 1", "diff 1 2")]
    [InlineData("1 9", "commit 9")]
    [InlineData("1 2 --zone nowhere", "\"nowhere\"")]
    public async Task A_wrong_question_is_refused_with_its_cause(string arguments, string cause)
    {
        using var project = new TestProject();
        await project.RunAsync();
        await project.Send(Disturbance).RunAsync();

        (await project.ToolAsync(["diff", .. arguments.Split(' ')])).Failed(2, cause);
    }

    private static async Task<TestProject> StartAsync(params (string Name, string Text)[] settings)
    {
        var project = new TestProject(null, [("retrain.changed_share", "1000"), ("retrain.drift_ratio", "1000"), .. settings]);
        File.WriteAllText(project["zones.geojson"], SmallWorld.Zones);
        await project.Change(("zones.file", "zones.geojson")).Send(SmallWorld.Everything).RunAsync();
        return project;
    }

    private static async Task<JsonNode[]> DiffAsync(TestProject project, int from, int to) =>
        JsonSerializer.Deserialize<JsonNode[]>((await project.ToolAsync("diff", $"{from}", $"{to}", "--format", "json")).Succeeded())!;

    private static (string, int, string) Key(JsonNode row) => ((string)row["zone"]!, (int)row["year"]!, (string)row["quantity"]!);

    private static Dictionary<(string, int, string), double> Totals(TestProject project, int commit) => Quantities
        .SelectMany(name => project.Query($"SELECT zone, year::INT, '{name}', coalesce({name}_mgc, 0) FROM totals", commit))
        .ToDictionary(row => ((string)row[0]!, (int)row[1]!, (string)row[2]!), row => (double)row[3]!);
}
