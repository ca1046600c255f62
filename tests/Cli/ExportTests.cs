using System.Globalization;
using System.Text.Json.Nodes;

namespace StreamCarbon.Tests.Cli;

/// <summary>GDAL reads what <c>export</c> writes.</summary>
public sealed class ExportTests : IDisposable
{
    private readonly TestProject project = new(null, ("grid.bbox", "-0.2,0,0.8,0.9"));

    [Theory]
    [InlineData("stock", "carbon_mgc_ha", "MgC/ha")]
    [InlineData("clearing", "clearing_mgc / stocks.area_ha", "MgC/ha/yr")]
    [InlineData("fluxes.net_mgc", "net_mgc", null)]
    public async Task Gdal_finds_the_bounds_a_band_a_year_and_each_cells_value_at_its_place(string map, string value, string? unit)
    {
        await project.Send(SmallWorld.Everything).Send(Wire.Loss("off the diagonal", 0.55, 0.25, 2001, 70)).RunAsync();

        JsonNode info = await ExportAsync(map);

        Assert.Equal([-0.2, 0.1, 0, 0.9, 0, -0.1], Transform(info));
        Assert.Equal([10, 9], info["size"]!.AsArray().GetValues<int>());
        Assert.Equal(4326, (int)info["stac"]!["proj:epsg"]!);
        Assert.Equal(["2000", "2001", "2002", "2003", "2004"], info["bands"]!.AsArray().Select(band => (string)band!["description"]!));
        Assert.All(info["bands"]!.AsArray(), band => Assert.Equal((unit, "NaN"), ((string?)band!["unit"], $"{band["noDataValue"]}")));
        await HasAsync(band: 2, $"SELECT lon, lat, {value} FROM stocks JOIN fluxes USING (cell_id, year, lat, lon) WHERE year = 2001");
    }

    [Fact]
    public async Task A_part_can_be_chosen_by_box_years_and_commit()
    {
        await project.Send(SmallWorld.Everything).RunAsync();
        await project.Send(Wire.Loss("later", 0.15, 0.15, 2001, 70)).RunAsync();

        JsonNode info = await ExportAsync("emission_mgc", "--bbox", "0.1,0.1,0.4,0.3", "--years", "2001-2002", "--commit", "1");

        Assert.Equal([0.1, 0.1, 0, 0.3, 0, -0.1], Transform(info));
        Assert.Equal(2, info["bands"]!.AsArray().Count);
        await HasAsync(
            band: 1,
            "SELECT lon, lat, emission_mgc FROM fluxes WHERE year = 2001 AND lon BETWEEN 0.1 AND 0.4 AND lat BETWEEN 0.1 AND 0.3",
            commit: 1);
    }

    [Fact]
    public async Task Across_the_antimeridian_the_map_is_one_piece_that_goes_on_past_180()
    {
        await project.Change(("grid.bbox", "179.8,-17,-179.7,-16.8"))
            .Send(Wire.Loss("west", -16.95, 179.85, 2000, 5), Wire.Loss("east", -16.85, -179.75, 2000, 7))
            .RunAsync();

        JsonNode info = await ExportAsync("disturbance.cleared_ha");

        Assert.Equal([179.8, 0.1, 0, -16.8, 0, -0.1], Transform(info));
        Assert.Equal([5, 2], info["size"]!.AsArray().GetValues<int>());
        await HasAsync(
            band: 1, "SELECT x::DOUBLE, y::DOUBLE, ha::DOUBLE FROM (VALUES (179.85, -16.95, 5), (180.25, -16.85, 7)) AS cells(x, y, ha)");
    }

    [Theory]
    [InlineData("biomass", "map.tif", "There is no map \"biomass\"")]
    [InlineData("stock", "streamcarbon.toml", "must end in .tif")]
    [InlineData("stock", "missing/map.tif", "there is no folder")]
    [InlineData("stock", "map.tif", "nothing was written")]
    public async Task A_refused_export_leaves_the_folder_as_it_was(string map, string file, string cause)
    {
        await project.RunAsync();
        string[] before = Directory.GetFiles(project.Folder.Root);

        (await project.ToolAsync("export", map, project[file])).Failed(2, cause);

        Assert.Equal(before, Directory.GetFiles(project.Folder.Root));
    }

    public void Dispose() => project.Dispose();

    private static IEnumerable<double> Transform(JsonNode info) =>
        info["geoTransform"]!.AsArray().Select(term => Math.Round((double)term!, 12));

    private async Task<JsonNode> ExportAsync(string map, params string[] options)
    {
        Assert.SkipUnless(ChildProcess.IsInstalled("gdalinfo"), "GDAL's programs are not installed.");
        (await project.ToolAsync(["export", map, project["map.tif"], .. options])).Succeeded();
        ToolResult info = await ChildProcess.RunAsync("gdalinfo", ["-json", project["map.tif"]]);
        Assert.Empty(info.Error.Trim());
        return JsonNode.Parse(info.Succeeded())!;
    }

    /// <summary>The band has these values at these places, and no others. GDAL lists them as 32-bit numbers.</summary>
    private async Task HasAsync(int band, string lonLatValue, long? commit = null)
    {
        ToolResult listed =
            await ChildProcess.RunAsync("gdal_translate", ["-q", "-of", "XYZ", "-b", $"{band}", project["map.tif"], "/vsistdout/"]);
        static (double, double, float) Pixel(double[] row) => (Math.Round(row[0], 9), Math.Round(row[1], 9), (float)row[2]);

        Assert.Equal(
            project.Query(lonLatValue, commit).Select(row => Pixel([.. row.Cast<double>()])).Order(),
            listed.Succeeded().Trim().Split('\n')
                .Where(line => !line.Contains("nan"))
                .Select(line => Pixel(Array.ConvertAll(line.Split(' '), part => double.Parse(part, CultureInfo.InvariantCulture))))
                .Order());
    }
}
