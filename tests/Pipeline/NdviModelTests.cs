using System.Globalization;
using System.Text.Json;
using StreamCarbon.Carbon.Ndvi;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Tests.Pipeline;

/// <summary>A simulated world of 5 x 5 cells of 2 degrees, whose middle row is at 55 N. Each cell is a province.</summary>
public sealed class NdviModelTests : IDisposable
{
    private static readonly (string, string)[] World =
    [
        ("model.kind", "ndvi"), ("grid.bbox", "0,50,10,60"), ("grid.resolution", "2"), ("years.first_year", "1982"),
        ("years.last_year", "1991"),
    ];

    private readonly TestProject project = new(topics: null, World);

    private static IEnumerable<(int Code, double Lat, double Lon)> Cells =>
        Enumerable.Range(0, 25).Select(code => (code, 51.0 + (2 * (code / 5)), 1.0 + (2 * (code % 5))));

    private static IEnumerable<Wire> Covariates =>
    [
        .. Cells.Select(cell => Layers(cell.Lat, cell.Lon, null, new { province = cell.Code, forest_fraction = 0.5 })),
        .. from year in Enumerable.Range(1982, 9) from cell in Cells select Layers(
            cell.Lat, cell.Lon, year, new { ndvi_total = Ndvi(cell.Code, year) }),
    ];

    public void Dispose() => project.Dispose();

    [Theory]
    [InlineData("total", "agb_mg_ha + bgb_mg_ha", 90.560)]
    [InlineData("above_stump", "agb_mg_ha", 70.443)]
    public async Task With_no_inventory_a_cell_has_the_published_biomass_of_its_five_year_mean_times_its_forest(
        string kind, string column, double mgHa)
    {
        project.Change(("ndvi.biomass", kind)).Send(
        [
            Layers(55, 1, null, new { forest_fraction = 0.5 }), Wire.Loss("cleared", 55, 1, 1988, 1000),
            .. ((double[])[130, 70, 75, 80, 85, 90]).Select((ndvi, year) => Layers(55, 1, 1982 + year, new { ndvi_total = ndvi })),
        ]);

        await project.RunAsync();

        const string Year = "FROM stocks WHERE year = 1987";
        Assert.Equal(mgHa / 2, project.Number($"SELECT {column} {Year}"), 0.0003);
        Assert.Equal(0.5, project.Number($"SELECT carbon_mgc_ha / (agb_mg_ha + bgb_mg_ha) {Year}"), 12);
        Assert.Equal(0.489, project.Number($"SELECT bgb_mg_ha / pow(agb_mg_ha, 0.89) {Year}"), 1e-6);
        Assert.Equal([[1982L]], project.Query("SELECT year FROM stocks WHERE NOT in_applicability"));
        Assert.Equal(1985, project.Number("SELECT max(year) FROM stocks WHERE gap_filled"));

        // A residual of 0.004 in 1 / biomass is 0.004 * biomass of the biomass. Clearing takes the forest's density, twice the cell's.
        double residual = kind == "total" ? 0.004 : 0.004 * 1274.17 / 902.51;
        Assert.Equal(residual * mgHa, project.Number($"SELECT agb_residual_sd_mg_ha / agb_mg_ha {Year}"), 1e-4);
        Assert.Equal(
            2000 * project.Number($"SELECT carbon_mgc_ha {Year}"),
            project.Number("SELECT clearing_mgc FROM fluxes WHERE year = 1988"),
            1e-5);
    }

    [Fact]
    public async Task Where_the_equation_has_no_value_there_is_no_stock_and_the_run_says_so()
    {
        project.Send(Layers(51, 1, 1982, new { ndvi_total = 300 }), Layers(51, 3, 1982, new { ndvi_total = 0 }));

        (await ToolResult.RunAsync("run", "--project", project.Folder.Root)).Failed(0, "no value for 1 cell-year");

        Assert.Equal([[3.0, 0.0]], project.Query("SELECT lon, carbon_mgc FROM stocks WHERE year = 1982"));
    }

    [Fact]
    public async Task Inventories_retrain_the_model_and_any_history_equals_its_replay_and_its_rebuild()
    {
        Wire[] inventory = [.. Cells.Select(cell => Inventory(cell.Code, cell.Lat, cell.Lon))];
        Commit published = await project.Send([.. Covariates, .. inventory[..9]]).RunAsync();
        Assert.Equal(
            (true, "it needs at least 10 provinces, and has 9."), (published.Model!.Equation!.IsPublished, published.Samples.FitProblem));

        Commit fitted = await project.Change(("retrain.changed_share", "0.9")).Send(inventory[9]).RunAsync();
        Assert.Equal([-0.03, 3000, 0.0005], fitted.Model!.Equation!.Coefficients, (one, other) => Math.Abs((one / other) - 1) < 1e-7);

        // A year's NDVI reaches that year's mean and the next four, in its own tile.
        Wire greener = Layers(59, 9, 1984, new { ndvi_total = 100 });
        Commit revised = await project.Send(greener).RunAsync();
        Assert.Equal([1984, 1985, 1986, 1987, 1988], project.Events.OfType<Predicted>().Select(news => news.Year).Order());
        Assert.Equal((await project.ReplayAsync(revised)).Files, project.Files());

        await project.Send(inventory[10..].Reverse()).RunAsync(new RunOptions { Retrain = true });
        Assert.Equal(await TestProject.RebuildAsync([.. inventory, .. Covariates, greener], World), project.Files());
        Assert.True((await project.Send(inventory.Select(record => record.Tombstone())).RunAsync()).Model!.Equation!.IsPublished);
    }

    [Fact]
    public async Task A_province_has_the_ndvi_and_latitude_of_its_forest_and_one_that_cannot_be_used_says_why()
    {
        double[][] ring = [[0, 54], [4, 54], [4, 56], [0, 56], [0, 54]];
        var geometry = new { type = "Polygon", coordinates = new[] { ring } };
        project.Change(("ndvi.coefficients", "fit")).Send(
            Layers(55, 1, 1985, new { ndvi_total = 60, forest_fraction = 0.9 }),
            Layers(55, 1, 1986, new { ndvi_total = 80 }),
            Layers(55, 3, 1986, new { ndvi_total = 110, forest_fraction = 0.3 }),
            Wire.Of(Topic.Inventory, "a", new { id = "a", province = "=west", year = 1986, total_mg_ha = 50, geometry }),
            Wire.Of(Topic.Inventory, "b", new { id = "b", province = 7, year = 1986, total_mg_ha = 50 }));

        ToolResult run = await ToolResult.RunAsync("run", "--project", project.Folder.Root);
        string[] rows = (await AskAsync("ndvi", "provinces", "--format", "csv")).Split('\n');

        Assert.Contains("cannot be fitted: it needs at least 10 provinces, and has 1", run.Succeeded());
        Assert.Contains("1 inventory record cannot be used", run.Error);
        Assert.EndsWith("none of its forest has ndvi_total in its years", rows[1]);
        Assert.Equal("'=west", rows[2].Split(',')[0]);
        Assert.Equal(((0.9 * 70) + (0.3 * 110)) / 1.2, double.Parse(rows[2].Split(',')[4], CultureInfo.InvariantCulture), 10);
    }

    [Fact]
    public async Task The_sink_is_the_change_in_the_totals_and_the_coefficients_error_does_not_average_away()
    {
        await project.Change(("ndvi.mean_years", "3")).Send(Covariates).RunAsync();

        using var json =
            JsonDocument.Parse(await AskAsync("ndvi", "sinks", "--from", "1982-1984", "--to", "1988-1990", "--format", "json"));

        double Ours(string column) => json.RootElement[0].GetProperty(column).GetDouble();
        double Total(string column, int year) => project.Number($"SELECT {column} FROM totals WHERE year = {year}");
        Assert.Equal(1, Ours("first_mgc") / Total("carbon_mgc", 1984), 12);
        Assert.Equal(1, 6 * Ours("sink_mgc_yr") / (Total("carbon_mgc", 1990) - Total("carbon_mgc", 1984)), 9);
        Assert.Equal(1, Ours("last_sd_mgc") / Total("carbon_sd_mgc", 1990), 0.02);

        // To first order, the sink's error is its gradient in the coefficients times their covariance.
        NdviEquation equation = PublishedEquations.Of(WoodyBiomass.Total);
        double Slope(int index, int year) => Cells.Sum(cell => -0.25 * project.Settings.Grid.Cells.AreaHa((int)((cell.Lat + 89) / 2))
            * Math.Pow(NdviEquation.BiomassMgHa(equation.Coefficients, Ndvi(cell.Code, year), cell.Lat)!.Value, 2)
            * NdviEquation.Regressors(Ndvi(cell.Code, year), cell.Lat)[index]);
        double[] gradient = [.. Enumerable.Range(0, 3).Select(index => (Slope(index, 1989) - Slope(index, 1983)) / 6)];
        double variance =
            gradient.SelectMany((one, row) => gradient.Select((other, column) => one * other * equation.Covariance[row][column])).Sum();
        Assert.Equal(1, Ours("sink_coefficient_sd_mgc_yr") / Math.Sqrt(variance), 0.1);
        Assert.InRange(Ours("sink_mgc_yr"), Ours("sink_q05_mgc_yr"), Ours("sink_q95_mgc_yr"));
    }

    [Fact]
    public async Task Validate_tests_either_model_against_inventories()
    {
        using var forest = new TestProject();
        forest.Send(SmallWorld.Cells.Select((cell, index) => Wire.Covariates(cell.Lat, cell.Lon, 2000, new { province = index / 8 })));
        await forest.Send(SmallWorld.Everything).RunAsync();
        string table = string.Concat(
            forest.Query(
                "SELECT floor(lat * 10) || ',2000,' || (2 * avg(agb_mg_ha) + 5) || chr(10) FROM stocks WHERE year = 2000 GROUP BY lat")
                .Select(row => row[0]));
        File.WriteAllText(forest["provinces.csv"], $"province,year,above_stump_mg_ha\n{table}99,2000,1");
        await project.Send([.. Covariates, .. Cells.Select(cell => Inventory(cell.Code, cell.Lat, cell.Lon))]).RunAsync();

        using var byForest = JsonDocument.Parse(
            (await ToolResult.RunAsync("validate", "--project", forest.Folder.Root, "--inventory", forest["provinces.csv"], "--json"))
                .Succeeded());
        string byNdvi = await AskAsync("validate");

        JsonElement inventory = byForest.RootElement.GetProperty("inventory");
        Assert.Equal(1, inventory.GetProperty("left_out").GetInt32());
        Assert.Equal(2, inventory.GetProperty("density").GetProperty("slope").GetDouble(), 9);
        Assert.Equal(5, inventory.GetProperty("density").GetProperty("intercept").GetDouble(), 7);
        Assert.Contains("Each province left out in turn: R2 1.000", byNdvi);
        Assert.Matches(@"Mg/ha of forest +25 +1\.000", byNdvi);
    }

    [Fact]
    public async Task Unknown_forest_a_corner_of_a_province_and_a_period_with_no_ndvi_are_not_taken_for_whole_ones()
    {
        double[][] ring = [[-6, 54], [2, 54], [2, 56], [-6, 56], [-6, 54]];
        var geometry = new { type = "Polygon", coordinates = new[] { ring } };
        await project.Send(
            Layers(55, 1, 1982, new { ndvi_total = 80, forest_fraction = 0.5 }),
            Layers(55, 3, 1982, new { ndvi_total = 80 }),
            Layers(55, 1, 1987, new { ndvi_total = 80 }),
            Wire.Of(Topic.Inventory, "a", new { id = "a", year = 1982, total_mg_ha = 50, geometry })).RunAsync();

        Assert.Equal([[1.0, 1982L]], project.Query("SELECT lon, year FROM stocks WHERE basis = 'mapped'"));
        Assert.Contains("most of it lies outside", await AskAsync("ndvi", "provinces"));
        (await ToolResult.RunAsync("ndvi", "sinks", "--from", "1982", "--to", "1986-1987", "--project", project.Folder.Root))
            .Failed(2, "no ndvi_total for 1986.");
    }

    private static double Ndvi(int code, int year) => 60 + (7 * code % 25) + (year - 1982);

    private static Wire Layers(double lat, double lon, int? year, object values) =>
        Wire.Of(Topic.Covariates, $"{lat}:{lon}:{year}", new { lat, lon, year, values });

    /// <summary>Of 1986, whose five-year mean is the NDVI of 1984. Half go by their outline, and half by their code.</summary>
    private static Wire Inventory(int code, double lat, double lon)
    {
        double[][] ring = [[lon - 1, lat - 1], [lon + 1, lat - 1], [lon + 1, lat + 1], [lon - 1, lat + 1], [lon - 1, lat - 1]];
        return Wire.Of(Topic.Inventory, $"{code}", new
        {
            id = code,
            province = code,
            year = 1986,
            total_mg_ha = 1 / (-0.03 + (3000 / (Ndvi(code, 1984) * lat * lat)) + (0.0005 * lat)),
            geometry = code % 2 == 0 ? null : new { type = "Polygon", coordinates = new[] { ring } },
        });
    }

    private async Task<string> AskAsync(params string[] words) =>
        (await ToolResult.RunAsync([.. words, "--project", project.Folder.Root])).Succeeded();
}
