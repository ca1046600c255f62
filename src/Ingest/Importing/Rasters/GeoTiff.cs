using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Xml.Linq;
using BitMiracle.LibTiff.Classic;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Projections;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>A GeoTIFF: where its pixels lie, and what GDAL's tags say of its bands.</summary>
internal sealed class GeoTiff : Raster, IDisposable
{
    private const TiffTag PixelScaleTag = (TiffTag)33550;
    private const TiffTag TiePointTag = (TiffTag)33922;
    private const TiffTag TransformationTag = (TiffTag)34264;
    private const TiffTag GeoKeysTag = (TiffTag)34735;
    private const TiffTag GeoNumbersTag = (TiffTag)34736;
    private const TiffTag GeoTextTag = (TiffTag)34737;
    private const TiffTag GdalMetadataTag = (TiffTag)42112;
    private const TiffTag GdalNoDataTag = (TiffTag)42113;

    private readonly Tiff tiff;
    private readonly InputFile file;
    private readonly TiffBlocks pixels;
    private readonly XElement[] items;

    static GeoTiff() => Tiff.SetErrorHandler(new TiffComplaints());

    private GeoTiff(Tiff tiff, InputFile file)
    {
        (this.tiff, this.file) = (tiff, file);
        if (HasMask())
        {
            throw file.Error("it has a mask, which is not read. Make that a no-data value: "
                + $"gdalwarp -ot Float32 -dstnodata nan {file.InGdal} out.tif");
        }

        if (HasSidecar())
        {
            throw file.Error("its .aux.xml has a scale, no-data value or position, which is not read. Convert it: "
                + $"gdal_translate -co COMPRESS=DEFLATE {file.InGdal} out.tif");
        }

        double? noData = ParseNumber(Text(GdalNoDataTag));
        pixels = new TiffBlocks(tiff, file, unwritten: noData ?? 0);
        Placement = ReadPlacement();
        items = Text(GdalMetadataTag) is string xml ? [.. XElement.Parse(xml).Elements("Item")] : [];
        Bands = [.. Enumerable.Range(0, pixels.Bands).Select(band => ReadBand(band, noData))];
    }

    public override Placement Placement { get; }

    public override IReadOnlyList<BandInfo> Bands { get; }

    public bool HoldsBytes => pixels.Bits == 8;

    /// <summary>Such as <c>a GeoTIFF in UTM 19S</c>.</summary>
    public string Description =>
        Placement.Projection == Projection.Degrees ? file.Format.Name : $"{file.Format.Name} ({Placement.Projection.Name})";

    protected override bool HasSinglePrecision => pixels.HasSinglePrecision;

    public static GeoTiff Open(InputFile file)
    {
        Stream stream = file.OpenBytes();
        try
        {
            return file.Guard(() => Tiff.ClientOpen(file.Name, "r", stream, new TiffStream()) is Tiff tiff
                ? new GeoTiff(tiff, file)
                : throw new InvalidDataException("its header is not whole"));
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>An item of GDAL's metadata.</summary>
    public string? Metadata(string name) => Array.Find(items, item => (string?)item.Attribute("name") == name)?.Value;

    public void Dispose() => tiff.Dispose();

    protected override void ReadStored(int band, int y, int firstX, Span<double> values) => pixels.ReadRow(band, y, firstX, values);

    private static double? ParseNumber(string? text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double number) ? number : null;

    private BandInfo ReadBand(int band, double? noData)
    {
        string? Item(string role) => Array.Find(
            items, item => (string?)item.Attribute("role") == role && ParseNumber((string?)item.Attribute("sample")) == band)?.Value;
        // Some programs write the largest float with too few digits, and GDAL takes that for it.
        double[] missing = noData is not double value ? []
            : Math.Abs((Math.Abs(value) / float.MaxValue) - 1) < 1e-5 ? [value, Math.CopySign(float.MaxValue, value)]
            : [value];
        return new BandInfo(ParseNumber(Item("scale")) ?? 1, ParseNumber(Item("offset")) ?? 0, missing)
        {
            Description = Item("description"),
            Time = BandTimes.InDescription(Item("description") ?? ""),
        };
    }

    /// <summary>Most of GDAL's sidecars hold only statistics, which do not matter.</summary>
    private bool HasSidecar() => File.Exists($"{file.Name}.aux.xml") && XElement.Load($"{file.Name}.aux.xml").Descendants()
        .Any(element => element.Name.LocalName is "Scale" or "Offset" or "NoDataValue" or "GeoTransform");

    /// <summary>GDAL keeps a mask as a further image in the file, or in a file beside it.</summary>
    private bool HasMask()
    {
        bool found = File.Exists($"{file.Name}.msk");
        while (!found && tiff.ReadDirectory())
        {
            found = ((FileType)(tiff.GetField(TiffTag.SUBFILETYPE)?[0].ToInt() ?? 0)).HasFlag(FileType.MASK);
        }

        return tiff.SetDirectory(0) ? found : throw new InvalidDataException("its header is not whole");
    }

    private Placement ReadPlacement()
    {
        string warp = $"Convert it: gdalwarp -t_srs EPSG:4326 -r average {file.InGdal} out.tif (for classes or dates, -r near)";
        var keys = new GeoKeys(Values<ushort>(GeoKeysTag), Values<double>(GeoNumbersTag), Text(GeoTextTag) ?? "");
        Projection projection = keys.ToProjection()
            ?? throw file.Error($"it is in {Excerpt.Of(keys.SystemName)}, and only {Projection.Supported} are read. {warp}");
        (PixelAxis x, PixelAxis y) = (Values<double>(PixelScaleTag), Values<double>(TiePointTag), Values<double>(TransformationTag)) switch
        {
            ([var width, var height, ..], [var column, var row, _, var left, var top, _], _) =>
                (new PixelAxis(left - (column * width), width, pixels.Width), new PixelAxis(top + (row * height), -height, pixels.Height)),
            (_, _, [var width, 0, _, var left, 0, var height, _, var top, ..]) =>
                (new PixelAxis(left, width, pixels.Width), new PixelAxis(top, height, pixels.Height)),
            (_, _, []) => throw file.Error(
                $"it does not say where its pixels lie. Add that: gdal_translate -a_srs EPSG:4326 -a_ullr W N E S {file.InGdal} out.tif"),
            _ => throw file.Error($"it is rotated. {warp}"),
        };
        double shift = keys.PixelsArePoints ? -0.5 : 0;
        var placement = new Placement(x with { Origin = x.At(shift) }, y with { Origin = y.At(shift) }, projection);
        return placement.IsPlausible ? placement : throw file.Error(
            $"its coordinates do not fit its system. Name the right one: gdal_translate -a_srs EPSG:CODE {file.InGdal} out.tif");
    }

    private T[] Values<T>(TiffTag tag)
        where T : unmanaged => tiff.GetField(tag) is [.., FieldValue value] ? MemoryMarshal.Cast<byte, T>(value.GetBytes()).ToArray() : [];

    private string? Text(TiffTag tag) => Values<byte>(tag) is { Length: > 0 } bytes ? Encoding.UTF8.GetString(bytes).TrimEnd('\0') : null;
}
