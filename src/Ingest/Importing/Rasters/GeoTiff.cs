using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using BitMiracle.LibTiff.Classic;
using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>Evenly spaced pixels along one axis, in degrees. The step is negative where they run south or west.</summary>
internal readonly record struct PixelAxis(double Origin, double Step, int Count)
{
    public double Least => Math.Min(Origin, Origin + (Count * Step));
}

/// <summary>A band's description, and what turns its stored numbers into values.</summary>
internal sealed record BandInfo(string? Description, double Scale, double Offset);

/// <summary>A GeoTIFF in geographic coordinates: where its pixels lie, and what GDAL's tags say of its bands.</summary>
internal sealed class GeoTiff : IDisposable
{
    public const string DamagedOrUnusual =
        "It is damaged, or in a rare encoding. If GDAL reads it, convert it: gdal_translate -co COMPRESS=DEFLATE FILE out.tif";

    private const TiffTag PixelScaleTag = (TiffTag)33550;
    private const TiffTag TiePointTag = (TiffTag)33922;
    private const TiffTag TransformationTag = (TiffTag)34264;
    private const TiffTag GeoKeysTag = (TiffTag)34735;
    private const TiffTag GdalMetadataTag = (TiffTag)42112;
    private const TiffTag GdalNoDataTag = (TiffTag)42113;
    private const int ModelTypeKey = 1024;
    private const int RasterTypeKey = 1025;
    private const int ProjectedSystemKey = 3072;
    private const int ProjectedModel = 1;
    private const int PixelIsPoint = 2;

    private readonly Tiff tiff;
    private readonly InputFile file;

    static GeoTiff() => Tiff.SetErrorHandler(new SilentHandler());

    private GeoTiff(Tiff tiff, InputFile file)
    {
        this.tiff = tiff;
        this.file = file;
        if (HasMask())
        {
            throw file.Error(
                "it has a mask, which is not read. Make that a no-data value: gdalwarp -ot Float32 -dstnodata nan FILE out.tif");
        }

        Pixels = new TiffBlocks(tiff, file);
        (Lon, Lat) = ReadAxes();
        NoData = ParseNumber(Text(GdalNoDataTag));
        XElement[] items = Text(GdalMetadataTag) is string xml ? [.. XElement.Parse(xml).Elements("Item")] : [];
        Bands = [.. Enumerable.Range(0, Pixels.Bands).Select(band => ReadBand(items, band))];
    }

    public TiffBlocks Pixels { get; }

    public PixelAxis Lon { get; }

    public PixelAxis Lat { get; }

    public Box Extent => new(Lon.Least, Lat.Least, Lon.Least + Math.Abs(Lon.Count * Lon.Step), Lat.Least + Math.Abs(Lat.Count * Lat.Step));

    public double? NoData { get; }

    public IReadOnlyList<BandInfo> Bands { get; }

    public static GeoTiff Open(InputFile file)
    {
        Tiff? tiff = null;
        try
        {
            tiff = Tiff.ClientOpen(file.Name, "r", file.OpenBytes(), new TiffStream()) ?? throw new InvalidDataException();
            return new GeoTiff(tiff, file);
        }
        catch (Exception error)
        {
            tiff?.Dispose();
            if (IsDecoderFault(error))
            {
                throw file.Error($"its TIFF header cannot be read. {DamagedOrUnusual}");
            }

            throw;
        }
    }

    /// <summary>The TIFF library is a port from C, and meets damaged input with whatever exception the runtime throws.</summary>
    public static bool IsDecoderFault(Exception error) => error is InvalidDataException or XmlException or ArgumentException
        or IndexOutOfRangeException or NullReferenceException or ArithmeticException or InvalidCastException or OutOfMemoryException;

    public void Dispose() => tiff.Dispose();

    private static double? ParseNumber(string? text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double number) ? number : null;

    private static BandInfo ReadBand(XElement[] items, int band)
    {
        string? Item(string role) =>
            items.FirstOrDefault(
                item => (string?)item.Attribute("role") == role && ParseNumber((string?)item.Attribute("sample")) == band)?.Value;

        return new BandInfo(Item("description"), ParseNumber(Item("scale")) ?? 1, ParseNumber(Item("offset")) ?? 0);
    }

    /// <summary>GDAL keeps a mask as a further image in the file, or in a file beside it.</summary>
    private bool HasMask()
    {
        bool found = File.Exists($"{file.Name}.msk");
        while (!found && tiff.ReadDirectory())
        {
            found = ((FileType)(tiff.GetField(TiffTag.SUBFILETYPE)?[0].ToInt() ?? 0)).HasFlag(FileType.MASK);
        }

        return tiff.SetDirectory(0) ? found : throw new InvalidDataException();
    }

    private (PixelAxis Lon, PixelAxis Lat) ReadAxes()
    {
        const string Warp = "Convert it: gdalwarp -t_srs EPSG:4326 -r average FILE out.tif";
        Dictionary<int, int> keys = Values<ushort>(GeoKeysTag).Chunk(4).Skip(1).Where(key => key is [_, 0, _, _])
            .DistinctBy(key => key[0]).ToDictionary(key => (int)key[0], key => (int)key[3]);
        if (keys.GetValueOrDefault(ModelTypeKey) == ProjectedModel || keys.ContainsKey(ProjectedSystemKey))
        {
            string system = keys.GetValueOrDefault(ProjectedSystemKey) is > 0 and < short.MaxValue and int code ? $" (EPSG:{code})" : "";
            throw file.Error($"it is projected{system}, and only longitude and latitude are read. {Warp}");
        }

        (PixelAxis lon, PixelAxis lat) = (
            Values<double>(PixelScaleTag), Values<double>(TiePointTag), Values<double>(TransformationTag)) switch
        {
            ([var width, var height, ..], [var x, var y, _, var west, var north, _], _) =>
                (new PixelAxis(west - (x * width), width, Pixels.Width), new PixelAxis(north + (y * height), -height, Pixels.Height)),
            (_, _, [var width, 0, _, var west, 0, var height, _, var top, ..]) =>
                (new PixelAxis(west, width, Pixels.Width), new PixelAxis(top, height, Pixels.Height)),
            (_, _, []) =>
                throw file.Error("it does not say where its pixels lie. Add that: gdal_translate -a_srs EPSG:4326 -a_ullr W N E S"),
            _ => throw file.Error($"it is rotated. {Warp}"),
        };
        if (!Spans(lon, 360) || !Spans(lat, 90))
        {
            throw file.Error($"its coordinates are not degrees. {Warp}");
        }

        double shift = keys.GetValueOrDefault(RasterTypeKey) == PixelIsPoint ? 0.5 : 0;
        return (lon with { Origin = lon.Origin - (shift * lon.Step) }, lat with { Origin = lat.Origin - (shift * lat.Step) });
    }

    /// <summary>A global raster may overhang the pole or the antimeridian by a pixel.</summary>
    private static bool Spans(PixelAxis axis, double limit) => Math.Abs(axis.Step) is > 0 and <= 360
        && Math.Max(Math.Abs(axis.Origin), Math.Abs(axis.Origin + (axis.Count * axis.Step))) <= limit + Math.Abs(axis.Step);

    private T[] Values<T>(TiffTag tag)
        where T : unmanaged => tiff.GetField(tag) is [.., FieldValue value] ? MemoryMarshal.Cast<byte, T>(value.GetBytes()).ToArray() : [];

    private string? Text(TiffTag tag) => Values<byte>(tag) is { Length: > 0 } bytes ? Encoding.UTF8.GetString(bytes).TrimEnd('\0') : null;

    /// <summary>The library would print a warning for every GeoTIFF tag. Its failures show in what it returns.</summary>
    private sealed class SilentHandler : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args)
        {
        }

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args)
        {
        }
    }
}
