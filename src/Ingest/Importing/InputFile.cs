using System.Text;
using System.Text.RegularExpressions;
using StreamCarbon.Contracts;

namespace StreamCarbon.Ingest.Importing;

internal enum FileFormat
{
    JsonLines,
    Csv,
    GeoJson,
    GeoTiff,
    Workbook,
}

/// <summary>A file to import. Its format and encoding are told from its content, since standard input has no name to go by.</summary>
internal sealed partial class InputFile
{
    private const int SniffBytes = 16 << 10;

    private static readonly (byte[] Magic, string Advice)[] OtherFormats =
    [
        ([0x1F, 0x8B], "it is compressed with gzip. Unpack it, or pipe it in: zcat FILE | streamcarbon ingest TOPIC -"),
        ([(byte)'P', (byte)'K', 3, 4], "it is a zip archive or an Excel workbook. Unpack it, or save the sheet as CSV."),
        ([0x89, (byte)'H', (byte)'D', (byte)'F'], "it is HDF5 or NetCDF-4. Convert it to GeoTIFF or CSV."),
        ([(byte)'P', (byte)'A', (byte)'R', (byte)'1'], "it is Parquet. Convert it to CSV."),
        ([0, 0, 0x27, 0x0A], "it is a shapefile. Convert it: ogr2ogr -t_srs EPSG:4326 out.geojson FILE"),
    ];

    private readonly Encoding encoding;
    private readonly Func<Stream> open;

    /// <param name="name">What errors call the file.</param>
    public InputFile(string path, string name)
        : this(name, File.Exists(path) ? () => File.OpenRead(path) : throw Missing(path, name))
    {
    }

    public InputFile(byte[] content, string name)
        : this(name, () => new MemoryStream(content, writable: false))
    {
    }

    private InputFile(string name, Func<Stream> open)
    {
        this.open = open;
        Name = name;
        using Stream stream = open();
        Length = stream.Length;
        byte[] buffer = new byte[SniffBytes];
        byte[] start = buffer[..stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)];

        // A byte-order mark, where there is one, overrides this.
        encoding = start switch
        {
            [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        };
        Format = Sniff(start);
    }

    public long Length { get; }

    public string Name { get; }

    public FileFormat Format { get; }

    /// <summary>
    /// Bytes that are not valid in the encoding become U+FFFD, which <see cref="IsMisdecoded"/> finds in any value that is used.
    /// </summary>
    public StreamReader OpenText() => new(open(), encoding, detectEncodingFromByteOrderMarks: true);

    public Stream OpenBytes() => open();

    public static bool IsMisdecoded(string text) => text.Contains('\uFFFD');

    public InputException Error(string cause) => new($"{Name}: {cause}");

    private static InputException Missing(string path, string name) =>
        new(Directory.Exists(path) ? $"{name} is a folder. Name the files in it." : $"{name}: there is no such file.");

    [GeneratedRegex("""
        "type"\s*:\s*"Feature(Collection)?"|"features"\s*:\s*\[
        """)]
    private static partial Regex GeoJsonMark();

    private FileFormat Sniff(byte[] start)
    {
        if (start is [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..])
        {
            return FileFormat.GeoTiff;
        }

        if (start is [(byte)'P', (byte)'K', ..] && Name.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase))
        {
            return FileFormat.Workbook;
        }

        if (OtherFormats.FirstOrDefault(format => start.AsSpan().StartsWith(format.Magic)).Advice is string advice)
        {
            throw Error(advice);
        }

        using var reader = new StreamReader(new MemoryStream(start), encoding, detectEncodingFromByteOrderMarks: true);
        string text = reader.ReadToEnd().TrimStart();
        return (Path.GetExtension(Name).ToLowerInvariant(), text) switch
        {
            (_, "") => throw Error("it is empty."),
            (".tif" or ".tiff", _) => throw Error("it is named like a GeoTIFF, but is not one."),
            (".jsonl" or ".ndjson", _) => FileFormat.JsonLines,
            _ when text.Contains('\0') => throw Error("it is not JSON Lines, CSV, GeoJSON or GeoTIFF."),
            (".geojson", _) => FileFormat.GeoJson,
            (_, ['{', ..]) => GeoJsonMark().IsMatch(text) ? FileFormat.GeoJson : FileFormat.JsonLines,
            (_, ['[', ..]) => throw Error("it is a JSON array. Give one record a line: jq -c '.[]' FILE"),
            _ => FileFormat.Csv,
        };
    }
}
