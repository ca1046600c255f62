using StreamCarbon.Contracts.Tables;
using StreamCarbon.Pipeline;

namespace StreamCarbon.Tests.Pipeline;

/// <summary>The small world with a fourth mapped year, forest cover, and zones. One cell is carried in 2003, and all are in 2004.</summary>
public sealed class ZoneTests : IAsyncLifetime
{
    private readonly TestProject project = new();

    public async ValueTask InitializeAsync()
    {
        File.WriteAllText(project["zones.geojson"], SmallWorld.Zones);
        IEnumerable<Wire> cover = SmallWorld.Cells.Select(
            cell => Wire.Covariates(cell.Lat, cell.Lon, null, new { forest_fraction = cell.Lat, forest_density_ratio = 2 }));
        project.Change(("zones.file", "zones.geojson"))
            .Send(SmallWorld.Everything)
            .Send(cover)
            .Send(SmallWorld.Covariates(2003).SkipLast(1));
        await project.Send(Wire.Loss("border", 0.35, 0.35, 2003, 2000), Wire.Fire("reserve", 0.35, 0.45, 2002, 700)).RunAsync();
    }

    public ValueTask DisposeAsync()
    {
        project.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public void Zones_that_tile_the_box_sum_to_all_in_every_column_but_the_sds()
    {
        IEnumerable<string> sums =
            OutputTables.Totals.Columns.Select(column => column.Name).Where(name => name != "zone" && !name.Contains("_sd_"));

        Assert.All(sums, column => Assert.Empty(project.Query($"""
            SELECT year FROM totals GROUP BY year
            HAVING abs(sum({column}) FILTER (zone LIKE '%-%') - sum({column}) FILTER (zone = 'all')) > 1e-9 * (1 + sum(abs({column})))
            """)));
        Assert.Equal(1000, project.Number("SELECT cleared_ha FROM totals WHERE zone = 'north-west' AND year = 2003"), tolerance: 0.01);
        Assert.Equal(4 * 5, project.Number("SELECT count(carbon_sd_mgc) FROM totals"));
    }

    [Theory]
    [InlineData("fluxes", "", (3 * 64) - 1)]
    [InlineData("totals", "", 3 * 4)]
    [InlineData("totals", "forest_", 3 * 4)]
    [InlineData("totals", "nonforest_", 3 * 4)]
    public void Net_is_emission_plus_removal_wherever_all_three_are_known(string table, string part, long known)
    {
        string gap = $"abs({part}net_mgc - {part}emission_mgc - {part}removal_mgc)";

        Assert.Equal([[known, true]], project.Query($"SELECT count({gap}), max({gap}) < 1e-6 FROM {table}"));
    }

    [Fact]
    public void A_zone_of_one_cell_has_that_cells_figures_and_sds()
    {
        const string Figures = "year, round(COLUMNS('^(carbon|net|removal|fire_forest)_(residual_sd_|model_sd_|sd_)?mgc$'), 3)";
        const string Trend = "round(COLUMNS('^(slope_|mann|.*_iav)'), 3)";

        Assert.Equal(
            project.Query(
                $"SELECT {Figures} FROM (SELECT s.carbon_mgc, s.carbon_sd_mgc, s.carbon_residual_sd_mgc, s.carbon_model_sd_mgc, f.* "
                + "FROM stocks s JOIN fluxes f USING (cell_id, year)) WHERE lat = 0.35 AND lon = 0.45 ORDER BY year"),
            project.Query($"SELECT {Figures} FROM totals WHERE zone = 'Réserve' AND year > 2000 ORDER BY year"));
        Assert.Equal(
            project.Query($"SELECT {Trend} FROM trends WHERE lat = 0.35 AND lon = 0.45"),
            project.Query($"SELECT {Trend} FROM trends WHERE zone = 'Réserve'"));
    }

    [Fact]
    public async Task A_zones_trend_matches_duckdbs_regression_over_its_mapped_years()
    {
        Assert.Equal([[3L, null]], project.Query("SELECT n_years, slope_mgc_yr FROM trends WHERE zone = 'all'"));

        await project.Send(SmallWorld.Covariates(2003)).RunAsync();

        object?[] expected = project.Query("""
            SELECT regr_slope(carbon_mgc, year), stddev(carbon_mgc) / avg(carbon_mgc),
                   sqrt(var_samp(net_mgc) * (1 - regr_r2(net_mgc, year)))
            FROM totals WHERE zone = 'all' AND year < 2004
            """)[0];
        object?[] actual = project.Query("SELECT slope_mgc_yr, carbon_cv, net_iav_mgc FROM trends WHERE zone = 'all'")[0];
        Assert.Equal(expected.Cast<double>(), actual.Cast<double>(), (one, other) => Math.Abs((one / other) - 1) < 1e-9);
    }

    [Fact]
    public async Task A_cell_that_joins_the_map_late_is_not_a_trend()
    {
        using var still = new TestProject();
        IEnumerable<Wire> sameEveryYear =
            from year in Enumerable.Range(2000, 5)
            from cell in SmallWorld.Cells.Skip(year < 2003 ? 8 : 0)
            select Wire.Covariates(cell.Lat, cell.Lon, year, new { canopy_m = cell.Lat });

        await still.Send(sameEveryYear).Send(SmallWorld.Plots(2000)).RunAsync();

        Assert.Equal([[5L, 0.0, 0.0]], still.Query("SELECT n_years, slope_mgc_yr, slope_model_sd_mgc_yr FROM trends WHERE zone = 'all'"));
    }

    [Fact]
    public async Task Editing_the_zones_file_revises_the_totals_with_the_same_model_and_the_old_commit_still_replays()
    {
        File.WriteAllText(project["zones.geojson"], SmallWorld.Zones.Replace("Réserve", "south-east"));

        await project.RunAsync();

        Assert.Equal([["all"], ["north-west"], ["south-east"]], project.Query("SELECT DISTINCT zone FROM totals ORDER BY 1"));
        Assert.Equal(
            1,
            project.Number("SELECT sum(area_ha) FILTER (zone != 'all') / sum(area_ha) FILTER (zone = 'all') FROM totals"),
            tolerance: 1e-9);
        Assert.DoesNotContain(project.Events, news => news is TrainingStarted or Predicted);
        Assert.Empty((await project.ReplayAsync(project.Commits.Read(1))).Result.Differences!);
    }

    [Theory]
    [InlineData("UTF-8")]
    [InlineData("1252")]
    [InlineData("LDID/87")]
    public async Task A_shapefile_gives_the_totals_of_its_geojson(string encoding)
    {
        Assert.SkipUnless(ChildProcess.IsInstalled("ogr2ogr"), "GDAL is not installed.");
        const string Sql = "SELECT zone, year, round(carbon_mgc, 2), round(net_sd_mgc, 2) FROM totals ORDER BY ALL";
        string option = $"ENCODING={encoding.Replace("1252", "CP1252")}";
        (await ChildProcess.RunAsync("ogr2ogr", [project["zones.shp"], project["zones.geojson"], "-lco", option])).Succeeded();
        if (encoding == "1252")
        {
            File.WriteAllText(project["zones.cpg"], encoding);
        }

        await project.Change(("zones.file", "zones.shp")).RunAsync();

        Assert.Equal(project.Query(Sql, commit: 1), project.Query(Sql, commit: 2));
    }

    [Theory]
    [InlineData("\"name\"", "\"title\"", "zones.name_field: there is no column \"name\". The columns are \"title\"")]
    [InlineData("Réserve", "all", "feature 3: the name \"all\" is kept")]
    [InlineData("\"Réserve\"", "null", "feature 3: it has no name")]
    [InlineData("[0.5, 0.3]", "[500000, 33000]", "zone \"Réserve\": [500000,33000] is not [lon, lat]")]
    [InlineData("]}}]}", "", "not valid JSON")]
    public async Task A_broken_zones_file_stops_the_run_before_it_changes_anything(string part, string replacement, string message)
    {
        File.WriteAllText(project["zones.geojson"], SmallWorld.Zones.Replace(part, replacement));

        (await ToolResult.RunAsync("run", "--project", project.Folder.Root)).Failed(2, "zones.geojson", message);

        Assert.Contains("\"commit\": 1,", (await ToolResult.RunAsync("status", "--json", "--project", project.Folder.Root)).Succeeded());
    }
}
