using System.Globalization;
using System.Text.Json.Nodes;

namespace StreamCarbon.Tests.Cli;

public sealed class ExplainTests : IDisposable
{
    private readonly TestProject project = new();

    [Theory]
    [InlineData(0.15, 0.15, 2000, "agb_mg_ha bgb_mg_ha carbon_mgc_ha carbon_mgc")]
    [InlineData(0.15, 0.15, 2001, "clearing_mgc emission_mgc agb_mg_ha bgb_mg_ha carbon_mgc_ha carbon_mgc net_mgc removal_mgc")]
    [InlineData(
        0.65, 0.65, 2002,
        "fire_forest_mgc+fire_nonforest_mgc emission_mgc agb_mg_ha bgb_mg_ha carbon_mgc_ha carbon_mgc net_mgc removal_mgc")]
    [InlineData(0.35, 0.35, 2004, "clearing_mgc degradation_mgc emission_mgc carbon_mgc net_mgc removal_mgc")]
    public async Task Each_result_and_each_printed_sum_agrees_with_the_tables(double lat, double lon, int year, string columns)
    {
        await project.Send(SmallWorld.Everything)
            .Send(Wire.Covariates(0.35, 0.35, null, new { forest_fraction = 0.5, forest_density_ratio = 3 }))
            .Send(Wire.Loss("a", 0.35, 0.35, 2003, 100), Wire.Loss("b", 0.35, 0.35, 2004, 200))
            .Send(Wire.Loss("c", 0.35, 0.35, 2004, 300, "degradation"))
            .RunAsync();

        JsonNode explained = await ExplainAsync(lat, lon, year);

        JsonNode[] steps = [.. explained["steps"]!.AsArray().OfType<JsonNode>()];
        Assert.Equal(columns.Split(' '), steps.Select(step => ((string)step["column"]!).Replace(" ", "")));
        string ofCell = FormattableString.Invariant($"year = {year} AND round(lat, 2) = {lat} AND round(lon, 2) = {lon}");
        foreach (JsonNode step in steps)
        {
            double? published = (double?)project.Query(
                $"SELECT {step["column"]} FROM stocks LEFT JOIN fluxes USING (cell_id, year, lat, lon) WHERE {ofCell}")[0][0];
            Assert.Equal(published is null, step["value"] is null);
            Assert.Equal(published ?? 0, (double?)step["value"] ?? 0, 1e-6);
            if ((string)step["sum"]! is { Length: > 0 } sum)
            {
                // Factors are printed to six digits, and large terms to the nearest MgC.
                double worked = project.Number($"SELECT {sum.Replace(",", "").Replace('x', '*')}");
                Assert.Equal(published!.Value, worked, Math.Max(1e-5 * Math.Abs(worked), sum.Contains('x') ? 0 : 1.5));
            }
        }
    }

    [Fact]
    public async Task It_lists_the_records_that_were_live_at_the_commit_and_only_the_commits_that_revised_the_cell()
    {
        Wire withdrawn = Wire.Loss("withdrawn", 0.15, 0.15, 2001, 40);
        await project.Send(SmallWorld.Everything)
            .Send(withdrawn, Wire.LossIn("shared \u001b[2J", 0.15, 0.1, 0.25, 0.2, 2001, 60))
            .RunAsync();
        await project.Send(Wire.Loss("next door", 0.15, 0.25, 2001, 9), Wire.Loss("a year on", 0.15, 0.15, 2002, 9)).RunAsync();
        await project.Send(withdrawn.Tombstone(), Wire.Loss("cleared", 0.15, 0.15, 2001, 700, revision: 1)).RunAsync();

        JsonNode then = await ExplainAsync(0.15, 0.15, 2001, "--commit", "2");
        JsonNode now = await ExplainAsync(0.15, 0.15, 2001);
        string page = (await project.ToolAsync("explain", "--lat", "0.11", "--lon", "0.19", "--year", "2001")).Succeeded();

        static IEnumerable<(string, double)> Records(JsonNode explained) =>
            explained["records"]!.AsArray().Select(record => ((string)record!["id"]!, Math.Round((double)record["area_ha"]!, 6))).Order();
        Assert.Equal([("cleared", 500), ("shared \u001b[2J", 30), ("withdrawn", 40)], Records(then));
        Assert.Equal([("cleared", 700), ("shared \u001b[2J", 30)], Records(now));
        Assert.Equal(
            [("canopy_m", 10.7), ("rain_mm", 1300)],
            now["covariates"]!.AsArray().Select(each => ((string)each!["layer"]!, Math.Round((double)each["value"]!, 6))).Order());
        Assert.Equal(
            [(1, "the first commit"), (3, "forest loss")],
            now["revisions"]!.AsArray().Select(revision => ((int)revision!["commit"]!, (string)revision["causes"]![0]!)));
        Assert.Equal(
            project.Query($"SELECT emission_mgc FROM fluxes WHERE year = 2001 AND cell_id = {now["cell_id"]}", commit: 1)[0][0],
            (double)now["revisions"]![0]!["emission_mgc"]!);
        Assert.Contains($"Model {project.Commits.Head()!.Model!.Id}", page);
        Assert.Contains("  730 x ", page);
        Assert.Contains(@"shared \u001b[2J", page);
    }

    [Fact]
    public async Task It_says_where_overlapping_hectares_went_and_takes_no_reread_record_for_news()
    {
        await project.Send(SmallWorld.Everything).Send(Wire.Fire("on the clearing", 0.15, 0.15, 2001, 2000)).RunAsync();
        await project.Change(("grid.bbox", "0,0,0.6,0.6")).RunAsync();

        JsonNode explained = await ExplainAsync(0.15, 0.15, 2001);

        Assert.Contains("Of the 2,500 ha in this year's records, 500 lie on ground", string.Concat(explained["remarks"]!.AsArray()));
        Assert.Equal(["a new model", "new settings"], explained["revisions"]![1]!["causes"]!.AsArray().GetValues<string>());
    }

    [Fact]
    public async Task A_covariate_that_came_in_a_batch_names_its_file()
    {
        await project.Send(SmallWorld.Everything).RunAsync();
        (await project.ToolAsync("export", "disturbance.cleared_ha", project["scars.tif"], "--years", "2001")).Succeeded();
        (await project.ToolAsync("ingest", "covariates", project["scars.tif"], "--layer", "scar", "--year", "2001")).Succeeded();
        await project.RunAsync();

        JsonNode explained = await ExplainAsync(0.15, 0.15, 2001);

        JsonNode scar = Assert.Single(explained["covariates"]!.AsArray(), each => (string)each!["layer"]! == "scar")!;
        Assert.Equal(500, (double)scar["value"]!, 1e-3);
        Assert.StartsWith("scars.tif@", (string)scar["ingested_from"]!);
    }

    [Theory]
    [InlineData("--lat 5 --lon 0.1", "outside the project")]
    [InlineData("--lat north --lon 0.1", "north")]
    [InlineData("--lat 0.1 --lon 0.1 --year 1999", "2000 to 2004")]
    [InlineData("--lat 0.1 --lon 0.1 --commit 7", "commit 7")]
    public async Task A_wrong_question_is_refused_with_its_cause(string options, string cause)
    {
        await project.RunAsync();

        (await project.ToolAsync(["explain", .. options.Split(' ')])).Failed(2, cause);
    }

    public void Dispose() => project.Dispose();

    private async Task<JsonNode> ExplainAsync(double lat, double lon, int year, params string[] more)
    {
        string[] place = string.Create(CultureInfo.InvariantCulture, $"--lat {lat} --lon {lon} --year {year}").Split(' ');
        return JsonNode.Parse((await project.ToolAsync(["explain", "--json", .. place, .. more])).Succeeded())!;
    }
}
