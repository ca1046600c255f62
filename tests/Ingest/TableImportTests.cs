using System.Text;

namespace StreamCarbon.Tests.Ingest;

public sealed class TableImportTests : IDisposable
{
    private const string Districts = """
        {"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {"code": 11, "year": 2002},
          "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [0.2, 0], [0.2, 0.1], [0, 0.1], [0, 0]]]}}]}
        """;

    private readonly TestProject project = new();

    public void Dispose() => project.Dispose();

    [Theory]
    [InlineData("utf-8", "plot,lat,lon,year,agb_mg_ha\nÅ,0.15,0.25,2000,120.5\nÅ,0.15,0.25,2002,130\n")]
    [InlineData("utf-8", "Plots, 2000\nplot,lat,lon,year,agb_mg_ha,deleted\nÅ,0.15,0.25,2000,120.5,0\nÅ,0.15,0.25,2002,130,0\n")]
    [InlineData("utf-16", "plot\tlat\tlon\tyear\tagb_mg_ha\r\nÅ\t0.15\t0.25\t2000\t120.5\r\n\r\nÅ\t0.15\t0.25\t2002\t130")]
    [InlineData("utf-8",
        "Plots\nPlot;Latitude;Longitude;Date;AGB (Mg/ha)\n\"Å;1\";0,15;0,25;2000-05-01;120,5\n\"Å;1\";0,15;0,25;2002-05-01;130\n")]
    public async Task A_remeasured_plot_keeps_both_visits_however_the_table_was_saved(string encoding, string text)
    {
        File.WriteAllText(project["plots.csv"], text, Encoding.GetEncoding(encoding));

        (await IngestAsync("plots", project["plots.csv"])).Succeeded();
        await project.RunAsync();

        Assert.Equal(
            [[2000L, 0.15, 0.25, 120.5], [2002L, 0.15, 0.25, 130.0]],
            project.Query("SELECT year, lat, lon, agb_mg_ha FROM samples ORDER BY 1"));
    }

    [Fact]
    public async Task One_bad_row_sends_nothing_from_any_file_unless_it_is_to_be_skipped()
    {
        File.WriteAllText(project["good.csv"], "lat,lon,year,agb_mg_ha\n0.1,0.1,2000,5\n");
        File.WriteAllText(project["bad.csv"], "latitude,lon,year,agb_mg_ha\n0.2,0.1,2000,5\n112.4,0.1,2000,5\n");

        ToolResult refused = await IngestAsync("plots", project["good.csv"], project["bad.csv"]);

        refused.Failed(2, "bad.csv, row 3, column \"latitude\": 112.4 is not a latitude", "Nothing was sent", "--skip-bad");
        Assert.Empty(project.Topics.Describe(Cancellation));
        Assert.Contains("skipped 1 bad", (await IngestAsync("plots", project["good.csv"], project["bad.csv"], "--skip-bad")).Succeeded());
        Assert.Equal(2, project.Topics.Describe(Cancellation).Single().End);
    }

    [Fact]
    public async Task Rows_with_no_id_count_once_however_often_and_under_whatever_name_they_are_sent()
    {
        const string Table = "lat,lon,km,note\n0.15,0.15,0.05,first\n0.15,0.15,0.05,second\n";
        string[] options = ["--map", "area_ha=km", "--unit", "area_ha=km2", "--set", "year=2001", "--set", "kind=degradation"];
        File.WriteAllText(project["loss.csv"], Table);

        (await IngestAsync(["forest-loss", project["loss.csv"], .. options])).Succeeded();
        (await ToolResult.PipeAsync(Table, ["ingest", "forest-loss", "-", .. options, "--project", project.Folder.Root])).Succeeded();
        await project.RunAsync();

        Assert.Equal([[2001L, 10.0]], project.Query("SELECT year, degraded_ha FROM disturbance"));
        Assert.Equal((2, 2), (project.Counts.Accepted, project.Counts.Duplicate));
    }

    [Fact]
    public async Task A_table_is_joined_to_boundaries_and_rows_with_none_are_reported()
    {
        File.WriteAllText(project["districts.geojson"], Districts);
        File.WriteAllText(project["totals.csv"], "code,year,area_ha\n11,2001,300\n12,2001,50\n");

        ToolResult result = await IngestAsync(
            "forest-loss", project["totals.csv"], "--geometry", project["districts.geojson"], "--join", "code", "--skip-bad");
        await project.RunAsync();

        Assert.Contains("\"12\" has no boundary", result.Error);
        Assert.Equal([[150.0], [150.0]], project.Query("SELECT cleared_ha FROM disturbance"));
    }

    [Fact]
    public async Task Two_files_that_name_different_plots_alike_are_refused()
    {
        File.WriteAllText(project["north.csv"], "plot,lat,lon,year,agb_mg_ha\n1,0.7,0.1,2000,5\n");
        File.WriteAllText(project["south.csv"], "plot,lat,lon,year,agb_mg_ha\n1,0.1,0.1,2000,9\n");

        (await IngestAsync("plots", project["north.csv"], project["south.csv"])).Failed(2, $"also on row 2 of {project["north.csv"]}");
    }

    [Fact]
    public async Task Covariate_rows_in_one_cell_are_averaged()
    {
        File.WriteAllText(project["cover.csv"], "lat,lon,tree_cover_pct\n0.11,0.11,30\n0.12,0.19,60\n0.19,0.11,\n");
        project.Send(
            Wire.Of(
                StreamCarbon.Contracts.Records.Topic.Footprints,
                "a",
                new { id = "a", lat = 0.1, lon = 0.1, year = 2000, agb_mg_ha = 1, tree_cover_pct = 90 }));

        Assert.Contains("sent 1 record ", (await IngestAsync("covariates", project["cover.csv"], "--skip-bad")).Succeeded());
        await project.RunAsync();

        Assert.Equal(45 / 90.0, project.Number("SELECT cover_ratio FROM samples"));
    }

    [Fact]
    public async Task A_perimeter_with_no_area_burned_whole()
    {
        File.WriteAllText(project["fires.geojson"], Districts);

        (await IngestAsync("burned-area", project["fires.geojson"])).Succeeded();
        await project.RunAsync();

        Assert.Equal(2 * 12_309.07, project.Number("SELECT sum(burned_ha) FROM disturbance WHERE year = 2002"), tolerance: 0.01);
    }

    [Theory]
    [InlineData("lat,lon,year\n1,1,2000", "", "no column gives agb_mg_ha")]
    [InlineData("lat,lon,year,b\n1,1,2000,5", "--map agb_mg_ha=c", "there is no column \"c\"")]
    [InlineData("lat,lon,year,agb_mg_ha\n1,1,2000,5", "--unit agb_mg_ha=stone", "\"stone\" is not a unit")]
    [InlineData("lat,lon,year,agb_mg_ha\n1,1,2000", "", "row 2: it has 3 values")]
    [InlineData("id,lat,lon,year,agb_mg_ha\na,1,1,2000,5\na,1,1,2001,6", "", "also on row 2")]
    [InlineData("id,revision,lat,lon,year,agb_mg_ha\na,2,1,1,2000,5\na,1,1,1,2000,6", "", "sort the rows by revision")]
    [InlineData("lat,lon,year,lorey_height_m\n1,1,2000,5", "", "no column gives agb_mg_ha")]
    [InlineData("{\"id\": \"a\"}\n{\"id\": ", "", "line 2: not valid JSON")]
    [InlineData("lat,lon,year,agb_mg_ha\n1,1,2000,5", "--layer x", "--layer is for covariate rasters")]
    [InlineData("", "", "it is empty")]
    public async Task Bad_input_is_named(string text, string options, string message) =>
        (await ToolResult.PipeAsync(text, ["ingest", "plots", "-",
            .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--project", project.Folder.Root]))
            .Failed(2, message);

    private Task<ToolResult> IngestAsync(params string[] arguments) =>
        ToolResult.RunAsync(["ingest", .. arguments, "--project", project.Folder.Root]);
}
