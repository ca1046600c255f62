using System.Text.Json.Nodes;

namespace StreamCarbon.Tests.Cli;

public sealed class ValidateTests : IAsyncLifetime
{
    private readonly TestProject project = new();

    public async ValueTask InitializeAsync() => await project.Send(SmallWorld.Everything).RunAsync();

    public ValueTask DisposeAsync()
    {
        project.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task Held_out_figures_agree_with_the_commit_and_rank_the_layer_that_sets_biomass_first()
    {
        JsonNode blocks = (await ValidateAsync())["spatial_blocks"]!;

        Assert.Equal(project.Commits.Head()!.Model!.SpatialBlocks!.RmseMgHa, (double)blocks["overall"]!["rmse_mg_ha"]!);
        Assert.Equal([22, 21, 21], blocks["by_predicted"]!.AsArray().Select(third => (int)third!["cells"]!));
        Assert.Equal(project.Number("SELECT count(*) FROM samples WHERE agb_mg_ha < 100"), (int)blocks["by_observed"]![0]!["cells"]!);
        Assert.Equal("canopy_m", (string)blocks["importance"]![0]!["layer"]!);
    }

    /// <summary>Half the plots lie half an SD above the map and half 1.8 SD above: outside the 90 % interval, inside the 95 %.</summary>
    [Fact]
    public async Task Independent_plots_are_compared_in_their_own_year_even_beside_a_running_project()
    {
        const string Offset = "agb_sd_mg_ha * if(cell_id % 2 = 0, 0.5, 1.8)";
        string query =
            $"SELECT lat, lon, year, agb_mg_ha + {Offset} AS biomass FROM stocks WHERE year = 2002 UNION ALL SELECT 50, 50, 2002, 1";
        File.WriteAllText(
            project["plots.csv"],
            (await ToolResult.RunAsync("query", query, "--format", "csv", "--project", project.Folder.Root)).Succeeded());
        await using Follower follower = project.Follow();
        await follower.SeesAsync<StreamCarbon.Pipeline.TilesPlanned>();

        JsonNode against = (await ValidateAsync("--against", project["plots.csv"], "--map", "agb_mg_ha=biomass"))["against"]!;

        JsonNode overall = against["accuracy"]!["overall"]!;
        Assert.Equal([0.5, 0.5, 1], ((string[])["coverage68", "coverage90", "coverage95"]).Select(level => (double)overall[level]!));
        Assert.Equal(
            -project.Number($"SELECT avg({Offset}) FROM stocks WHERE year = 2002"), (double)overall["bias_mg_ha"]!, tolerance: 1e-9);
        Assert.Equal((1, 64), ((int)against["off_the_map"]!, (int)against["trained_on"]!));
        Assert.Equal("canopy_m", (string)against["accuracy"]!["importance"]![0]!["layer"]!);
    }

    [Fact]
    public async Task A_reference_raster_is_averaged_onto_the_cells_and_needs_a_year()
    {
        Assert.SkipUnless(ChildProcess.IsInstalled("gdal_translate"), "GDAL is not installed.");
        File.WriteAllText(project["map.asc"], "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 0.2\n100\n");
        (await ChildProcess.RunAsync("gdal_translate", ["-a_srs", "EPSG:4326", project["map.asc"], project["map.tif"]])).Succeeded();

        JsonNode overall = (await ValidateAsync("--against", project["map.tif"], "--year", "2001"))["against"]!["accuracy"]!["overall"]!;

        Assert.Equal(
            project.Number("SELECT avg(agb_mg_ha) - 100 FROM stocks WHERE year = 2001 AND lat < 0.2 AND lon < 0.2"),
            (double)overall["bias_mg_ha"]!,
            tolerance: 1e-9);
        (await ToolResult.RunAsync("validate", "--against", project["map.tif"], "--project", project.Folder.Root)).Failed(2, "--year");
    }

    private async Task<JsonNode> ValidateAsync(params string[] options) =>
        JsonNode.Parse((await ToolResult.RunAsync(["validate", "--json", .. options, "--project", project.Folder.Root])).Succeeded())!;
}
