using System.Globalization;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Tests.Ingest;

/// <summary>GDAL writes the files. Five pixels of 0.04 degree span two cells, and the middle one lies half in each.</summary>
public sealed class RasterImportTests : IDisposable
{
    private readonly Intake intake = new();

    public void Dispose() => intake.Dispose();

    [Theory]
    [InlineData("-ot Byte")]
    [InlineData("-ot Int16 -co COMPRESS=LZW -co PREDICTOR=2 -co ENDIANNESS=BIG")]
    [InlineData("-ot Float32 -co COMPRESS=DEFLATE -co TILED=YES")]
    [InlineData("-ot Float32 -co COMPRESS=DEFLATE -co PREDICTOR=3")]
    [InlineData("-ot Float64 -co COMPRESS=LZW -co PREDICTOR=3 -co TILED=YES")]
    [InlineData("-ot Float32 -co COMPRESS=LZW -co PREDICTOR=2 -co BIGTIFF=YES")]
    [InlineData("-ot UInt16 -mo AREA_OR_POINT=Point")]
    [InlineData("-of COG -ot Int32")]
    [InlineData("-co SPARSE_OK=YES -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16 -srcwin 0 0 40 1")]
    public async Task Pixels_are_weighted_by_area_and_no_data_is_left_out(string encoding)
    {
        await WriteAsync(encoding);

        await intake.RunAsync("ingest covariates in.tif");

        Assert.Equal(["static 20", "static 40"], intake.Spelled("in"));
    }

    [Theory]
    [InlineData("", "--layer biome", "static 10", "static 30")]
    [InlineData("", "--nodata 60 --year 2001", "2001 10", "2001 30")]
    [InlineData("-a_scale 0.5 -a_offset 1", "", "static 11", "static 21")]
    [InlineData("-b 1 -b 1", "--year 2000-2001", "2000 20", "2000 40", "2001 20", "2001 40")]
    public async Task Classes_years_scales_and_extra_no_data_are_honoured(string encoding, string options, params string[] expected)
    {
        await WriteAsync(encoding);

        await intake.RunAsync($"ingest covariates in.tif {options}");

        Assert.Equal(expected, intake.Spelled(options.Contains("biome") ? "biome" : "in"));
    }

    [Theory]
    [InlineData("", "static 2", "static 1")]
    [InlineData("-a_ullr 0 0 0.1 0.2", "static 1", "static 2")]
    public async Task Rows_may_run_either_way(string encoding, params string[] fromTheSouth)
    {
        await intake.RasterAsync("in.tif", "1|2", 0.1, encoding);

        await intake.RunAsync("ingest covariates in.tif");

        Assert.Equal(fromTheSouth, intake.Spelled("in"));
    }

    /// <summary>The months are 1 to 12 times the pixel. Their mean is 6.5 and their SD the root of 13.</summary>
    [Theory]
    [InlineData("in.tif --year 2001", "PIXEL", "2001", "7")]
    [InlineData("in.tif --year static --growing-season 11-3", "BAND", "static", "5.8")]
    [InlineData("monthly.tif", "BAND", "static", "7")]
    public async Task Months_become_a_mean_a_growing_season_mean_and_an_SD(string arguments, string interleave, string year, string growing)
    {
        string bands = string.Join(' ', Enumerable.Range(1, 12).Select(month => $"-b 1 -scale_{month} 0 1 0 {month}"));
        await intake.RasterAsync(arguments.Split(' ')[0], "1", 0.1, $"{bands} -co INTERLEAVE={interleave}");

        await intake.RunAsync($"ingest covariates {arguments} --layer ndvi");

        Assert.Equal(
            [$"{year} 6.5", $"{year} {growing}", $"{year} 3.6056"],
            [.. intake.Spelled("ndvi"), .. intake.Spelled("ndvi_growing"), .. intake.Spelled("ndvi_sd")]);
    }

    /// <summary>
    /// The pixels are noise from 0 to 99, which shows any slip. GDAL's average is exact only where pixels are upright in the cells,
    /// so it first cuts them into points a 200th of a cell apart.
    /// </summary>
    [Theory]
    [InlineData("EPSG:4326", 0.037, -121.2, 44.8)]
    [InlineData("EPSG:32610", 3000, 640_000, 4_960_000)]
    [InlineData("'+proj=tmerc +lon_0=-120 +k=0.9999 +x_0=300000 +ellps=GRS80'", 3000, 200_000, 4_960_000)]
    [InlineData("EPSG:3857", 4000, -13_490_000, 5_590_000)]
    [InlineData("'+proj=sinu +R=6371007.181'", 7000, -9_640_000, 4_950_000)]
    [InlineData("ESRI:54008", 7000, -9_660_000, 4_930_000)]
    public async Task Resampling_agrees_with_gdalwarp(string system, double pixel, double west, double south)
    {
        using var oregon = new Intake("-121,45,-120.5,45.4");
        var random = new Random(1);
        string rows =
            string.Join('|', Enumerable.Range(0, 40).Select(_ => string.Join(' ', random.GetItems([.. Enumerable.Range(0, 100)], 40))));
        await oregon.RasterAsync("in.tif", rows, pixel, $"-a_srs {system}", west, south);
        await oregon.ShellAsync("gdalwarp -et 0 -t_srs EPSG:4326 -te -121 45 -120.5 45.4 -tr 0.0005 0.0005 -ot Float32 in.tif fine.tif");
        await oregon.ShellAsync("gdalwarp -r average -tr 0.1 0.1 fine.tif cells.tif && gdal_translate -of XYZ cells.tif cells.xyz");

        await oregon.RunAsync("ingest covariates in.tif");

        Grid grid = oregon.Project.Settings.Grid.Cells;
        Dictionary<Cell, double> theirs = File.ReadLines(oregon["cells.xyz"])
            .Select(line => Array.ConvertAll(line.Split(' '), text => double.Parse(text, CultureInfo.InvariantCulture)))
            .ToDictionary(cell => grid.CellAt(cell[1], cell[0]), cell => cell[2]);
        Assert.Equal(20, oregon.Layer("in").Length);
        Assert.All(oregon.Layer("in"), ours => Assert.Equal(theirs[ours.Cell], ours.Value, tolerance: 0.25));
    }

    [Fact]
    public async Task A_projected_raster_may_cross_the_antimeridian()
    {
        using var fiji = new Intake("179.8,-17,-179.8,-16.8");
        await fiji.RasterAsync("in.tif", "7 7 7|7 7 7", 30_000, "-a_srs EPSG:32760", 775_000, 8_100_000);

        await fiji.RunAsync("ingest covariates in.tif");

        Assert.Equal(Enumerable.Repeat("static 7", 8), fiji.Spelled("in"));
    }

    [Theory]
    [InlineData("-a_srs EPSG:6933 -a_ullr 0 5000 19000 0", "it is in EPSG:6933")]
    [InlineData("-a_srs '+proj=aea +lat_1=5 +lat_2=20 +datum=WGS84' -a_ullr 0 5000 19000 0", "an Albers projection")]
    [InlineData("-a_srs EPSG:4230", "it is in EPSG:4230")]
    [InlineData("-ot Float64 -co COMPRESS=DEFLATE -co PREDICTOR=2", "64-bit samples")]
    [InlineData("-a_scale 0.1 -co PROFILE=GeoTIFF", ".aux.xml")]
    [InlineData("-co COMPRESS=ZSTD", "ZSTD compression")]
    [InlineData("-ot UInt16 -co NBITS=12", "12-bit")]
    [InlineData("-ot Byte -mask 1 --config GDAL_TIFF_INTERNAL_MASK YES", "it has a mask")]
    [InlineData("-ot Byte -mask 1 --config GDAL_TIFF_INTERNAL_MASK NO", "it has a mask")]
    public async Task What_cannot_be_read_is_named_with_a_command_that_converts_it(string encoding, string cause)
    {
        await WriteAsync(encoding);

        string error = await intake.RefusedAsync("ingest covariates in.tif", cause);
        await intake.ShellAsync(error[error.IndexOf("gdal", StringComparison.Ordinal)..].Split(" (")[0]);

        await intake.RunAsync("ingest covariates out.tif");
        Assert.NotEmpty(intake.Layer("out"));
    }

    [Theory]
    [InlineData("-b 1 -b 1", "covariates in.tif", "--year FIRST-LAST")]
    [InlineData("-b 1 -b 1 -b 1", "covariates in.tif --year 2000", "use --year 2000-2002")]
    [InlineData("-a_ullr 50 1 51 0", "covariates in.tif", "outside the project's box")]
    [InlineData("-a_ullr 500000 1000 505000 0", "covariates in.tif", "its coordinates do not fit its system")]
    [InlineData("", "covariates in.tif next.tif --layer rain", "it would replace the layer rain")]
    [InlineData("", "covariates in.tif --min-sensitivity 0.9", "are for GEDI")]
    [InlineData("", "forest-loss in.tif", "--product hansen")]
    [InlineData("", "plots in.tif", "--year YEAR")]
    public async Task Nothing_passes_for_what_it_may_not_be(string encoding, string arguments, string message)
    {
        await WriteAsync(encoding);
        File.Copy(intake["in.tif"], intake["next.tif"]);

        await intake.RefusedAsync($"ingest {arguments}", message);
    }

    /// <summary>The central meridian of UTM zone 31 is 3 E, and 11,053 m north of the equator is 0.1 N at its scale of 0.9996.</summary>
    [Fact]
    public async Task A_lidar_map_gives_a_sample_for_each_pixel()
    {
        using var coast = new Intake("2.9,0,3.1,0.2");
        await coast.RasterAsync("agb_2018_100m.tif", "4.9 -1", 100, "-a_srs EPSG:32631 -a_nodata -1 -ot Float32", 499_950, 11_003);

        Assert.Contains("read 1 pixel\n", await coast.RunAsync("ingest plots agb_2018_100m.tif --unit agb_mg_ha=kgC/m2"));

        BiomassObservation sample = Assert.Single(coast.Live<BiomassObservation>()).Value;
        Assert.Equal(
            (2018, 3.0, 0.1, 100.0), (sample.Year, sample.Place.Lon, Math.Round(sample.Place.Lat, 5), Math.Round(sample.AgbMgHa, 4)));
    }

    [Fact]
    public async Task Files_of_one_month_each_are_stacked_by_the_command_in_the_error()
    {
        await intake.RasterAsync("m.tif", "8000 -3000", 0.1, "-ot Int16 -a_nodata -3000 -a_scale 0.0001");
        string months = string.Join(' ', Enumerable.Range(10, 12).Select(month => $"m{month}.tif"));
        Array.ForEach(months.Split(' '), name => File.Copy(intake["m.tif"], intake[name]));

        string error = await intake.RefusedAsync($"ingest covariates {months} --layer ndvi --year 2010", "stack them");
        await intake.ShellAsync(error[error.IndexOf("gdal", StringComparison.Ordinal)..].Replace("FILE...", months));
        await intake.RunAsync("ingest covariates stack.tif --layer ndvi --year 2010");

        Assert.Equal(["2010 0.8"], intake.Spelled("ndvi"));
    }

    [Theory]
    [InlineData("LZW")]
    [InlineData("DEFLATE")]
    public async Task A_download_whose_end_is_still_zeros_is_refused(string codec)
    {
        string row = string.Join(' ', new Random(1).GetItems([.. Enumerable.Range(0, 200)], 40));
        await intake.RasterAsync("in.tif", string.Join('|', Enumerable.Repeat(row, 40)), 0.01, $"-co COMPRESS={codec} -co TILED=YES");
        byte[] bytes = File.ReadAllBytes(intake["in.tif"]);
        bytes.AsSpan(2 * bytes.Length / 3).Clear();
        File.WriteAllBytes(intake["in.tif"], bytes);

        await intake.RefusedAsync("ingest covariates in.tif", "damaged");
    }

    [Fact]
    public async Task Only_the_tiles_near_some_points_need_get_a_layer()
    {
        using var wide = new Intake("0,0,6,2");
        await wide.RasterAsync("in.tif", "1 2 3", 2);
        wide.Write("points.csv", "Longitude,Latitude\n2.5,0.5\n");

        await wide.RunAsync("ingest covariates in.tif --near points.csv");

        Assert.Equal(["static 2"], wide.Spelled("in").Distinct());
        Assert.InRange(wide.Layer("in").Length, 100, 400);
    }

    private Task WriteAsync(string encoding) => intake.RasterAsync("in.tif", "10 10 60 30 255", 0.04, $"-a_nodata 255 {encoding}");
}
