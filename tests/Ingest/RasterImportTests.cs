using System.Globalization;
using StreamCarbon.Contracts.Allometries;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Tests.Ingest;

/// <summary>GDAL writes the files. Five pixels of 0.04 degree span two cells, and the middle one lies half in each.</summary>
public sealed class RasterImportTests : IDisposable
{
    private const string Pixels = """
        ncols 5
        nrows 1
        xllcorner 0
        yllcorner 0
        cellsize 0.04
        NODATA_value 255
        10 10 60 30 255
        """;

    private readonly TestProject project = new();

    public void Dispose() => project.Dispose();

    [Theory]
    [InlineData("-ot Byte")]
    [InlineData("-ot Int16 -co COMPRESS=LZW -co PREDICTOR=2 -co ENDIANNESS=BIG")]
    [InlineData("-ot Float32 -co COMPRESS=DEFLATE -co TILED=YES")]
    [InlineData("-ot Float32 -co COMPRESS=DEFLATE -co PREDICTOR=3")]
    [InlineData("-ot Float64 -co COMPRESS=LZW -co PREDICTOR=3 -co TILED=YES")]
    [InlineData("-ot Float32 -co COMPRESS=LZW -co PREDICTOR=2 -co BIGTIFF=YES")]
    [InlineData("-ot UInt16 -mo AREA_OR_POINT=Point")]
    public async Task Pixels_are_weighted_by_area_and_no_data_is_left_out(string encoding) =>
        Assert.Equal(["static 20", "static 40"], await ImportAsync(encoding, "--layer x"));

    [Theory]
    [InlineData("", "--layer biome", "static 10", "static 30")]
    [InlineData("", "--nodata 60 --year 2001", "2001 10", "2001 30")]
    [InlineData("-a_scale 0.5 -a_offset 1", "", "static 11", "static 21")]
    [InlineData("-b 1 -b 1", "--year 2000-2001", "2000 20", "2000 40", "2001 20", "2001 40")]
    public async Task Classes_years_scales_and_extra_no_data_are_honoured(string encoding, string options, params string[] expected) =>
        Assert.Equal(expected, await ImportAsync(encoding, options));

    [Theory]
    [InlineData("-a_srs EPSG:32631", "gdalwarp -t_srs EPSG:4326")]
    [InlineData("-co COMPRESS=ZSTD", "ZSTD compression")]
    [InlineData("-ot Byte -mask 1 --config GDAL_TIFF_INTERNAL_MASK YES", "it has a mask")]
    [InlineData("-ot Byte -mask 1 --config GDAL_TIFF_INTERNAL_MASK NO", "it has a mask")]
    [InlineData("-b 1 -b 1", "--year FIRST-LAST")]
    [InlineData("-a_ullr 50 1 51 0", "outside the project's box")]
    public async Task What_cannot_be_read_is_named_with_its_remedy(string encoding, string message) =>
        (await IngestAsync(encoding, "")).Failed(2, message);

    [Fact]
    public async Task Bands_or_files_never_pass_for_years_unasked()
    {
        (await IngestAsync("-b 1 -b 1 -b 1", "--year 2000")).Failed(2, "use --year 2000-2002");
        (await IngestAsync("", "")).Succeeded();
        File.Copy(project["in.tif"], project["next.tif"]);

        ToolResult both = await ToolResult.RunAsync(
            "ingest", "covariates", project["in.tif"], project["next.tif"], "--layer", "rain", "--project", project.Folder.Root);

        both.Failed(2, "it would replace the layer rain");
    }

    private static string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private async Task<ToolResult> IngestAsync(string encoding, string options)
    {
        Assert.SkipUnless(ChildProcess.IsInstalled("gdal_translate"), "GDAL is not installed.");
        File.WriteAllText(project["in.asc"], Pixels);
        string[] system = encoding.Contains("-a_srs") ? [] : ["-a_srs", "EPSG:4326"];
        (await ChildProcess.RunAsync("gdal_translate", [.. system, .. Words(encoding), project["in.asc"], project["in.tif"]])).Succeeded();
        return await ToolResult.RunAsync(["ingest", "covariates", project["in.tif"], .. Words(options), "--project", project.Folder.Root]);
    }

    private async Task<IEnumerable<string>> ImportAsync(string encoding, string options)
    {
        (await IngestAsync(encoding, options)).Succeeded();
        PartitionExtent topic = project.Topics.Describe(Cancellation).Single();
        return
            from stored in project.Topics.Read([new(topic.Partition, 0, topic.End)], 100, Cancellation).Single().Messages
            let batch = (BatchChange)new MessageDecoder(project.Settings.Grid.Cells, AllometryTable.BuiltIn)
                .Decode(Topic.Covariates, stored.Message)
            from change in Batches.RowsOf(batch).Cast<CovariateChange>()
            select string.Create(CultureInfo.InvariantCulture, $"{(object?)change.Year ?? "static"} {change.Values![0].Value:0.######}");
    }
}
