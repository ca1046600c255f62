using System.Xml.Linq;
using BitMiracle.LibTiff.Classic;

namespace StreamCarbon.Sinks.Maps;

/// <summary>Writes bands of doubles on WGS84 degrees, a row at a time from the north. NaN is no data.</summary>
internal sealed class GeoTiffWriter : IDisposable
{
    private const TiffTag GeoKeys = (TiffTag)34735;
    private const TiffTag GdalMetadata = (TiffTag)42112;
    private const TiffTag GdalNoData = (TiffTag)42113;

    private readonly Tiff tiff;
    private readonly byte[] bytes;
    private readonly int rows;
    private long written;

    /// <param name="bands">The description of each.</param>
    /// <param name="metadata">Of the whole file.</param>
    public GeoTiffWriter(string path, Frame frame, string[] bands, string unit, IReadOnlyDictionary<string, string> metadata)
    {
        (rows, bytes) = (frame.Rows, new byte[frame.Columns * sizeof(double)]);
        bool isBig = (long)bytes.Length * rows * bands.Length > int.MaxValue;
        tiff = Tiff.Open(path, isBig ? "w8" : "w") ?? throw new IOException($"{path} cannot be written.");
        TiffFieldInfo[] fields =
        [
            Field(TiffTag.GEOTIFF_MODELPIXELSCALETAG, TiffType.DOUBLE), Field(TiffTag.GEOTIFF_MODELTIEPOINTTAG, TiffType.DOUBLE),
            Field(GeoKeys, TiffType.SHORT), Field(GdalMetadata, TiffType.ASCII), Field(GdalNoData, TiffType.ASCII),
        ];
        tiff.MergeFieldInfo(fields, fields.Length);

        tiff.SetField(TiffTag.IMAGEWIDTH, frame.Columns);
        tiff.SetField(TiffTag.IMAGELENGTH, rows);
        tiff.SetField(TiffTag.SAMPLESPERPIXEL, bands.Length);
        tiff.SetField(TiffTag.BITSPERSAMPLE, 8 * sizeof(double));
        tiff.SetField(TiffTag.SAMPLEFORMAT, SampleFormat.IEEEFP);
        tiff.SetField(TiffTag.PHOTOMETRIC, Photometric.MINISBLACK);
        tiff.SetField(TiffTag.PLANARCONFIG, PlanarConfig.SEPARATE);
        tiff.SetField(TiffTag.COMPRESSION, Compression.ADOBE_DEFLATE);
        tiff.SetField(TiffTag.ROWSPERSTRIP, Math.Clamp((256 << 10) / bytes.Length, 1, rows));
        if (bands.Length > 1)
        {
            tiff.SetField(TiffTag.EXTRASAMPLES, bands.Length - 1, new short[bands.Length - 1]);
        }

        tiff.SetField(TiffTag.GEOTIFF_MODELPIXELSCALETAG, 3, (double[])[frame.Grid.Resolution, frame.Grid.Resolution, 0]);
        tiff.SetField(TiffTag.GEOTIFF_MODELTIEPOINTTAG, 6, (double[])[0, 0, 0, frame.West, frame.North, 0]);

        // After the header: the model is geographic, a pixel is an area, and the system is EPSG:4326.
        short[] keys = [1, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 1, 2048, 0, 1, 4326];
        tiff.SetField(GeoKeys, keys.Length, keys);
        tiff.SetField(GdalMetadata, Describe(bands, unit, metadata));
        tiff.SetField(GdalNoData, "nan");
    }

    /// <summary>The next row, going through each band in turn.</summary>
    public void Write(double[] row)
    {
        Buffer.BlockCopy(row, 0, bytes, 0, bytes.Length);
        Require(tiff.WriteScanline(bytes, (int)(written % rows), (short)(written / rows)));
        written++;
    }

    public void Finish() => Require(tiff.Flush());

    public void Dispose() => tiff.Dispose();

    private static TiffFieldInfo Field(TiffTag tag, TiffType type) =>
        new(tag, TiffFieldInfo.Variable, TiffFieldInfo.Variable, type, FieldBit.Custom, true, type != TiffType.ASCII, $"{tag}");

    private static string Describe(string[] bands, string unit, IReadOnlyDictionary<string, string> metadata)
    {
        static XElement OfBand(int band, string role, string text) => new(
            "Item", new XAttribute("name", role.ToUpperInvariant()), new XAttribute("sample", band), new XAttribute("role", role), text);
        return new XElement(
            "GDALMetadata",
            metadata.Select(item => new XElement("Item", new XAttribute("name", item.Key), item.Value)),
            bands.Select((name, band) => OfBand(band, "description", name)),
            bands.Where(_ => unit.Length > 0).Select((_, band) => OfBand(band, "unittype", unit))).ToString();
    }

    private void Require(bool succeeded)
    {
        if (!succeeded)
        {
            throw new IOException($"{tiff.FileName()} cannot be written. Is the disk full?");
        }
    }
}
