using System.Text.RegularExpressions;

namespace StreamCarbon.Ingest.Importing.Files;

/// <summary>A kind of file, how its content starts, and the endings that promise it.</summary>
/// <param name="Name">Completes "it is ...".</param>
internal sealed partial record FileFormat(string Name, string[] Endings, params byte[][] Starts)
{
    public static readonly FileFormat JsonLines = new("JSON Lines", [".jsonl", ".ndjson"]);
    public static readonly FileFormat Csv = new("delimited text", [".csv", ".tsv"]);
    public static readonly FileFormat GeoJson = new("GeoJSON", [".geojson"]);
    public static readonly FileFormat Gzip = new("gzip", [".gz"], [0x1F, 0x8B]);
    public static readonly FileFormat Zip = new("a zip archive", [".zip"], [0x50, 0x4B, 3, 4]);
    public static readonly FileFormat Workbook = new("an Excel workbook", [".xlsx", ".xlsm"]);
    public static readonly FileFormat OldWorkbook = new("an Excel 97 workbook", [".xls"], [0xD0, 0xCF, 0x11, 0xE0]);
    public static readonly FileFormat Parquet = new("Parquet", [".parquet"], [.. "PAR1"u8]);
    public static readonly FileFormat Shapefile = new("a shapefile", [".shp"], [0, 0, 0x27, 0x0A]);
    public static readonly FileFormat GeoPackage = new("a GeoPackage", [".gpkg"], [.. "SQLite format 3\0"u8]);
    public static readonly FileFormat Hdf5 = new("HDF5 or NetCDF-4", [".h5", ".hdf5", ".hdf", ".nc", ".nc4"], [0x89, .. "HDF"u8]);
    public static readonly FileFormat Hdf4 = new("HDF4", [".hdf"], [0x0E, 0x03, 0x13, 0x01]);
    public static readonly FileFormat NetCdf3 = new("NetCDF-3", [".nc"], [.. "CDF"u8, 1], [.. "CDF"u8, 2], [.. "CDF"u8, 5]);
    public static readonly FileFormat WebPage = new("a web page or other XML", []);
    public static readonly FileFormat Unknown = new("binary, or text with NUL bytes in it", []);

    public static readonly FileFormat GeoTiff =
        new("a GeoTIFF", [".tif", ".tiff"], [.. "II"u8, 42, 0], [.. "II"u8, 43, 0], [.. "MM"u8, 0, 42], [.. "MM"u8, 0, 43]);

    private static readonly FileFormat[] All =
        [JsonLines, Csv, GeoJson, Gzip, Zip, Workbook, OldWorkbook, Parquet, Shapefile, GeoPackage, Hdf5, Hdf4, NetCdf3, GeoTiff];

    /// <summary>The formats that a name promises. Many names, such as <c>stdin</c> or <c>plots.txt</c>, promise none.</summary>
    public static FileFormat[] PromisedBy(string name) =>
        Array.FindAll(All, format => format.Endings.Contains(Path.GetExtension(name).ToLowerInvariant()));

    /// <returns>Null for text, and for bytes that are not known.</returns>
    public static FileFormat? OfBytes(byte[] start) =>
        Array.Find(All, format => format.Starts.Any(mark => start.AsSpan().StartsWith(mark)));

    /// <param name="start">With no white space before it.</param>
    public static FileFormat OfText(string start, string name) => start switch
    {
        _ when start.Contains('\0') => Unknown,
        ['<', '!' or '?' or 'h' or 'H', ..] => WebPage,
        ['{' or '[', ..] when PromisedBy(name) is [FileFormat json] && (json == JsonLines || json == GeoJson) => json,
        ['{', ..] => GeoJsonMark().IsMatch(start) ? GeoJson : JsonLines,

        // A bad first line is reported like any other.
        _ when PromisedBy(name).Contains(JsonLines) && start.Contains("\n{", StringComparison.Ordinal) => JsonLines,
        _ => Csv,
    };

    [GeneratedRegex("""
        "type"\s*:\s*"Feature(Collection)?"|"features"\s*:\s*\[
        """)]
    private static partial Regex GeoJsonMark();
}
