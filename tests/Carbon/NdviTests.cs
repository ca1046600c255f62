using System.Globalization;
using System.Text.Json;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using StreamCarbon.Carbon.Ndvi;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Importing.Tables;
using StreamCarbon.Ingest.References;
using StreamCarbon.Learning.Linear;

namespace StreamCarbon.Tests.Carbon;

public sealed class NdviTests
{
    private static readonly string Table = InRepository("tests/Carbon/Fixtures/provinces.csv");

    private static readonly Dictionary<string, double[]> ByR = File.ReadLines(InRepository("tests/Carbon/Fixtures/provinces.txt"))
        .Select(line => line.Split(' '))
        .ToDictionary(words => words[0], words => Array.ConvertAll(words[1..], word => double.Parse(word, CultureInfo.InvariantCulture)));

    private static readonly ProvinceRow[] Rows = ProvincesFile.Read(Table, new Dictionary<string, string>(), new TableOptions()).Rows;

    [Theory]
    [InlineData(WoodyBiomass.Total, 90.560)]
    [InlineData(WoodyBiomass.AboveStump, 70.443)]
    public void The_published_equations_give_the_worked_values(WoodyBiomass kind, double expectedMgHa)
    {
        NdviEquation equation = PublishedEquations.Of(kind);

        Assert.Equal(expectedMgHa, NdviEquation.BiomassMgHa(equation.Coefficients, 80, 55)!.Value, 0.0005);
        Assert.Null(NdviEquation.BiomassMgHa(equation.Coefficients, 250, 45));
        Assert.Equal(
            [true, false, false, false],
            [equation.Covers(80, 55), equation.Covers(128, 55), equation.Covers(80, 28), equation.Covers(80, -55)]);
    }

    [Fact]
    public void Draws_of_the_published_coefficients_have_the_papers_errors_and_are_surest_near_its_means()
    {
        double[][] draws = PublishedEquations.Of(WoodyBiomass.Total).Draw(24, seed: 1);

        AssertClose(
            [0.00977, 902.51, 0.00011], [.. Enumerable.Range(0, 3).Select(index => draws.Select(draw => draw[index]).StandardDeviation())]);

        // At the regressors' means the SD is 0.004 / sqrt(167). The paper's mean NDVI, 83, is only near the mean of its inverse.
        Assert.InRange(
            draws.Select(draw => 1 / NdviEquation.BiomassMgHa(draw, 83, 54)).StandardDeviation(), 0.004 / Math.Sqrt(167), 0.0005);
    }

    [Fact]
    public void Volumes_become_biomass_as_worked_by_hand()
    {
        var record = new InventoryRecord(2000, "1", null) { ForestAreaHa = 1000, Volumes = new(80_000, 20_000, 0.5, 0.8, 0.1, 0.75) };

        // (40,000 + 16,000) / 1,000 above the stump, and roots of (0.75 / 0.5 + 0.25 / 0.8) * 0.1 of that. With no share, 100 m3/ha * 0.1.
        Assert.Equal(56, InventoryBiomass.Of(record, WoodyBiomass.AboveStump));
        Assert.Equal(66.15, InventoryBiomass.Of(record, WoodyBiomass.Total)!.Value, 12);
        Assert.Equal(
            66, InventoryBiomass.Of(record with { Volumes = record.Volumes with { ConiferShare = null } }, WoodyBiomass.Total)!.Value, 12);
        Assert.Null(InventoryBiomass.Of(record with { Volumes = record.Volumes with { RootMgM3 = null } }, WoodyBiomass.Total));
    }

    [Fact]
    public async Task The_fit_and_its_tests_match_r()
    {
        using var json = JsonDocument.Parse((await ToolResult.RunAsync("ndvi", "fit", Table, "--json", "--draws", "100")).Succeeded());
        JsonElement fit = json.RootElement;
        JsonElement Step(string sweep, string key, Func<JsonElement, bool> isIt) =>
            fit.GetProperty(sweep).EnumerateArray().Last(step => isIt(step.GetProperty(key))).GetProperty("beta");
        JsonElement periods = Assert.Single(fit.GetProperty("periods").EnumerateArray());
        (string Name, JsonElement Ours)[] results =
        [
            .. ((string[])["alpha", "beta", "gamma", "common_intercept", "common_slope"]).Select(name => (name, fit.GetProperty(name))),
            .. ((string[])["intercept", "slope", "both"]).Select(name => ($"periods_{name}", periods.GetProperty(name))),
            ("south", Step("by_group", "group", group => group.GetString() == "south early")),
            ("above_90", Step("above_ndvi", "limit", limit => limit.GetDouble() >= 90)),
            ("north_of_60", Step("north_of", "limit", limit => limit.GetDouble() >= 60)),
            ("south_of_52", Step("south_of", "limit", limit => limit.GetDouble() <= 52)),
        ];

        Assert.All(results, result =>
            AssertClose(ByR[result.Name], [.. result.Ours.EnumerateObject().Select(part => part.Value.GetDouble())]));
        AssertClose(ByR["fit"], [fit.GetProperty("adjusted_r2").GetDouble(), fit.GetProperty("residual_sd").GetDouble()]);
        AssertClose(
            ByR["largest_break"],
            Array.ConvertAll(["intercept", "slope", "both"], name =>
                fit.GetProperty("break").GetProperty(name).GetProperty("f").GetDouble()));
    }

    [Fact]
    public void The_one_to_one_test_matches_r()
    {
        double[] coefficients = NdviEquation.Fit(Rows)!.Coefficients;

        OneToOneTest test = OneToOneTest.Of(
            Array.ConvertAll(Rows, row => NdviEquation.BiomassMgHa(coefficients, row.Ndvi, row.Lat)!.Value),
            Array.ConvertAll(Rows, row => row.BiomassMgHa))!;

        AssertClose(ByR["line"], [test.Intercept, test.Slope]);
        foreach ((string name, FTest ours) in
            new[] { ("intercept", test.InterceptIsZero), ("slope", test.SlopeIsOne), ("both", test.Both) })
        {
            AssertClose(ByR[$"line_{name}"], [ours.F, ours.Restrictions, ours.DegreesOfFreedom, ours.P]);
        }
    }

    [Fact]
    public void With_no_break_the_test_rejects_one_table_in_twenty()
    {
        const int Tables = 600;
        BreakTest[] tests = [.. Enumerable.Range(0, Tables).Select(seed => Simulate(seed, jump: 0, draws: 99))];

        // Three binomial SDs are 2.7 points.
        double share = tests.Count(test => test.Both.F > test.Both.CriticalF) / (double)Tables;
        TestContext.Current.TestOutputHelper!.WriteLine($"{share:P1} of {Tables} rejected.");
        Assert.InRange(share, 0.023, 0.077);
        Assert.All(tests, test => Assert.Equal(test.Both.F > test.Both.CriticalF, test.Both.P <= 0.05));

        // The F distribution's own critical value, for one threshold, would reject far more.
        Assert.True(tests.Count(test => test.Both.F > 3.1) > 0.25 * Tables);
    }

    [Fact]
    public void A_planted_break_is_found()
    {
        BreakStatistic found = Simulate(seed: 1, jump: 0.006, draws: 999).Both;

        Assert.Equal(0.001, found.P);
        Assert.InRange(found.Threshold, 83, 87);
    }

    [Theory]
    [InlineData("80,50,90\n85,55,80\n90,60,70", "at least 4 provinces, and has 3")]
    [InlineData("80,50,90\n85,50,80\n90,50,70\n95,50,75\n99,50,70", "singular")]
    [InlineData("80,50,90\n85,55,0", "row 3, column \"biomass\"", "not a biomass above 0")]
    [InlineData("8000,50,90", "NDVI times days")]
    [InlineData("80,,90", "not a latitude")]
    public async Task A_table_that_cannot_be_fitted_is_refused_with_the_cause(string rows, params string[] mentioning)
    {
        using var scratch = new Scratch();

        (await ToolResult.RunAsync("ndvi", "fit", scratch.Write("table.csv", $"ndvi,lat,biomass\n{rows}"))).Failed(2, mentioning);
    }

    private static void AssertClose(double[] expected, double[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, 1e-8 * Math.Abs(pair.First)));
    }

    /// <summary>The fixture's provinces, with new noise, and a jump in the intercept above an NDVI of 85.</summary>
    private static BreakTest Simulate(int seed, double jump, int draws)
    {
        var random = new Random(seed);
        double[][] columns =
            [.. Enumerable.Range(0, 3).Select(column => Array.ConvertAll(Rows, row => NdviEquation.Regressors(row.Ndvi, row.Lat)[column]))];
        double[] targets = Array.ConvertAll(
            Rows, row => -0.03 + (3800 / (row.Ndvi * row.Lat * row.Lat)) + (0.0006 * row.Lat) + (row.Ndvi > 85 ? jump : 0) + Normal.Sample(
                random, 0, 0.002));
        return BreakTest.Run(
            LeastSquares.Fit(columns, targets)!, targets, columns[1], Array.ConvertAll(Rows, row => row.Ndvi), Enumerable.Range(40, 100)
                .Select(limit => (double)limit), draws, (ulong)seed)!;
    }
}
