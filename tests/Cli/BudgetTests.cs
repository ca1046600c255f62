using System.Text.Json.Nodes;

namespace StreamCarbon.Tests.Cli;

public sealed class BudgetTests : IDisposable
{
    private const string PapersMeans = "year,fossil,ocean,atm_growth\n2001,8.7,2.4,4.6\n2002,8.7,2.4,4.6\n2004,8.7,2.4,4.6\n";

    private readonly Scratch files = new();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("year,emission_pgc,removal_pgc\n2001,4.6,-4.9\n2002,4.6,-5.5\n")]
    [InlineData("zone,year,emission_mgc,removal_mgc\nall,2001,4.6e9,-4.9e9\nPeru,2001,1,1\nall,2002,4.6e9,-5.5e9\n")]
    public async Task The_papers_means_give_its_two_imbalances(string totals)
    {
        JsonArray years = await BudgetAsync(files.Write("budget.csv", PapersMeans), "--totals", files.Write("totals.csv", totals));

        Assert.Equal([-1.4, -0.8], years.Select(year => Math.Round((double)year!["imbalance_pgc"]!, 9)));
    }

    /// <summary>
    /// Given the budget's own land terms, the imbalance is its own, but for the sign and the cement sink, which Eq. 1 lacks.
    /// The published columns agree with each other to eight decimals.
    /// </summary>
    [Theory]
    [InlineData("gcb2021_budget.csv")]
    [InlineData("Global_Carbon_Budget_2021v1.0.xlsx")]
    public async Task The_published_budget_is_read_from_its_workbook_or_a_csv(string name)
    {
        string[][] rows = [.. File.ReadLines(RealData("published/gcb2021_budget.csv")).Skip(1).Select(line => line.Split(','))];
        string totals = files.Write(
            "totals.csv", string.Concat(
                rows.Select(row => $"{row[0]},{row[2]},-{row[5]}\n".Replace("--", "")).Prepend("year,emission_pgc,removal_pgc\n")));

        JsonArray years = await BudgetAsync(RealData($"published/{name}"), "--totals", totals);

        Assert.Equal(
            rows.Select(row => -(double)JsonNode.Parse(row[7])! - (double)JsonNode.Parse(row[6])!),
            years.Select(year => (double)year!["imbalance_pgc"]!),
            (expected, actual) => Math.Abs(expected - actual) < 1e-8);
    }

    [Fact]
    public async Task A_projects_carried_year_has_no_imbalance_and_a_region_is_warned_of()
    {
        using var project = new TestProject();
        await project.Send(SmallWorld.Everything).Send(SmallWorld.Covariates(2004).Take(1)).RunAsync();

        ToolResult result = await ToolResult.RunAsync(
            "budget", files.Write("budget.csv", PapersMeans), "--format", "json", "--project", project.Folder.Root);

        JsonNode years = JsonNode.Parse(result.Succeeded())!;
        Assert.Equal(
            -1.7 - (project.Number("SELECT net_mgc FROM totals WHERE year = 2001") / 1e9),
            (double)years[0]!["imbalance_pgc"]!,
            tolerance: 1e-12);
        Assert.Equal((null, "no removal, as in a carried year"), (years[2]!["imbalance_pgc"], (string?)years[2]!["reason"]));
        Assert.Contains("The rest of the land's fluxes are in the imbalance", result.Error);
    }

    [Theory]
    [InlineData("year,fossil,ocean_sd,atm_growth\n2001,8.7,0.4,4.6", "no column named \"ocean\"")]
    [InlineData("year,fossil,ocean,atm_growth\n2001,31.9,8.8,16.9", "row 2, column \"fossil\": \"31.9\" is not from 0 to 20 PgC")]
    [InlineData("year,fossil,ocean,atm_growth\n2001,8,2,4\n2001,8,2,4", "is also on row 2")]
    [InlineData("year,fossil,ocean,atm_growth\n1901,8,2,4", "no year in common")]
    public async Task A_wrong_budget_is_named(string budget, string message) =>
        (await ToolResult.RunAsync("budget", files.Write("budget.csv", budget),
            "--totals", files.Write("totals.csv", "year,emission_pgc,removal_pgc\n2001,4,-5")))
            .Failed(2, message);

    private static async Task<JsonArray> BudgetAsync(params string[] arguments) =>
        JsonNode.Parse((await ToolResult.RunAsync(["budget", .. arguments, "--format", "json"])).Succeeded())!.AsArray();
}
