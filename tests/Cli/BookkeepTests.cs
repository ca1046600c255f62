using System.Globalization;
using StreamCarbon.Tests.Examples;

namespace StreamCarbon.Tests.Cli;

public sealed class BookkeepTests : IDisposable
{
    private const string Header = "year,region,kind,from,to,area_ha\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task In_the_end_a_clearing_emits_the_difference_of_the_two_stocks()
    {
        string[][] rows =
            Rows(await BookkeepAsync($"{Header}1900,north,,wood,crop,100\n1900,south,,crop,savanna,50", "--until", "3900", "--by-region"));

        // Half is boreal (90 + 206 / 4 - 3) and half deciduous (135 + 134 / 4 - 3). Savanna regains 25 - 3, and 95 / 4 in its soil.
        Assert.Equal(50 * (138.5 + 165.5), rows.Where(row => row[1] == "north").Sum(row => Number(row[2])), 1e-6);
        Assert.Equal(-50 * 45.75, rows.Where(row => row[1] == "south").Sum(row => Number(row[5])), 1e-6);
    }

    [Fact]
    public async Task What_is_capped_is_in_the_table_and_in_a_warning()
    {
        ToolResult result = await BookkeepAsync($"{Header}1900,south,,crop,savanna,230");

        Assert.Equal(30, Number(Assert.Single(Rows(result))[^2]), 1e-9);
        Assert.Contains("30 ha more", result.Error);
    }

    [Theory]
    [InlineData($"{Header}1900,west,,wood,crop,1", "row 2, column \"region\"", "has no row in")]
    [InlineData($"{Header}1900,north,,woods,crop,1", "\"woods\" is no cover")]
    [InlineData($"{Header}1900,north,,wood,savanna,1", "land keeps its PFT")]
    [InlineData($"{Header}1900,north,,wood,crop,-1", "is not an amount")]
    [InlineData($"{Header}1900,north,,wood,crop,", "is not an amount")]
    [InlineData($"{Header}1900.5,north,,wood,crop,1", "is not a year")]
    [InlineData($"{Header}1900,north,fire,wood,crop,1", "is not transition, harvest or shifting")]
    [InlineData($"{Header}1900,south,shifting,crop,savanna,1", "clears natural land")]
    [InlineData("year,region,from,to,value\n1900,north,wood,crop,1", "--unit area=")]
    [InlineData($"{Header}1900,north,harvest,wood,crop,1", "cannot follow a harvest")]
    [InlineData("year,region,from,to,area_ha,pft\n1900,north,wood,crop,1,savanna", "is not of that land")]
    [InlineData(Header, "no transitions")]
    public async Task A_bad_table_is_refused_with_its_cause(string table, params string[] mentioning) =>
        (await BookkeepAsync(table)).Failed(2, mentioning);

    [Fact]
    public async Task The_example_runs_the_real_transitions_beside_the_budgets_models()
    {
        ToolResult result = await Example.RunAsync("global-land-use", RealData("."), scratch["out"]);

        // The budget's figures are the means of its published columns. Ours are only required to be a source.
        Assert.Matches(@"2000-2009 +\d\.\d\d +1\.44 +1\.33 +0\.88", result.Output);
        Assert.Equal(
            Enumerable.Range(1701, 315).Select(year => $"{year}"),
            File.ReadLines(scratch["out/emissions.csv"]).Skip(1).Select(row => row[..4]));
        Assert.Contains(result.Output, File.ReadAllText(InRepository("examples/global-land-use/README.md")));
    }

    [Fact]
    public async Task A_region_of_the_pfts_that_the_areas_lack_is_an_error() => (await ToolResult.RunAsync(
        "bookkeep", scratch.Write("moves.csv", Header), "--areas", scratch.Write("areas.csv", "region,savanna\nPará,1"),
        "--pfts", scratch.Write("pfts.csv", "region,land,pft,share\nPara,wood,boreal,1"))).Failed(2, "the region \"Para\"");

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string[][] Rows(ToolResult result) =>
        [.. result.Succeeded().TrimEnd().Split('\n').Skip(1).Select(row => row.Split(','))];

    private Task<ToolResult> BookkeepAsync(string table, params string[] more) => ToolResult.RunAsync(
    [
        "bookkeep", scratch.Write("moves.csv", table), "--format", "csv",
        "--areas", scratch.Write("areas.csv", "region,wood,savanna,crop\nnorth,1000,0,0\nsouth,0,800,200"),
        "--pfts", scratch.Write("pfts.csv", "region,land,pft,share\n*,wood,boreal,0.5\n*,wood,temperate_deciduous,0.5"), .. more,
    ]);
}
