using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>The pixels of a TIFF, tiled or in strips. Only one row of blocks is in memory at a time.</summary>
internal sealed class TiffBlocks
{
    private const long MaxBlockBytes = 512L << 20;

    private readonly Tiff tiff;
    private readonly InputFile file;
    private readonly int blockWidth;
    private readonly int blockHeight;
    private readonly bool bandsAreSeparate;
    private readonly int blockBytes;
    private readonly Func<byte[], int, double> sampleAt;
    private readonly Dictionary<int, byte[]> blocks = [];
    private (int Row, int Plane) loaded = (-1, -1);

    public TiffBlocks(Tiff tiff, InputFile file)
    {
        this.tiff = tiff;
        this.file = file;
        Width = Number(TiffTag.IMAGEWIDTH);
        Height = Number(TiffTag.IMAGELENGTH);
        Bands = Number(TiffTag.SAMPLESPERPIXEL);
        bandsAreSeparate = Number(TiffTag.PLANARCONFIG) == (int)PlanarConfig.SEPARATE;
        blockWidth = tiff.IsTiled() ? Number(TiffTag.TILEWIDTH) : Width;
        blockHeight = tiff.IsTiled() ? Number(TiffTag.TILELENGTH) : (int)Math.Min((uint)Number(TiffTag.ROWSPERSTRIP), Height);

        int bits = Number(TiffTag.BITSPERSAMPLE);
        var format = (SampleFormat)Number(TiffTag.SAMPLEFORMAT);
        HasSinglePrecision = format == SampleFormat.IEEEFP && bits == 32;
        sampleAt = SampleReader(format, bits) ?? throw Unsupported($"{bits}-bit {format} samples", "-ot Float32");

        var compression = (Compression)Number(TiffTag.COMPRESSION);
        if (compression is not (Compression.NONE or Compression.LZW or Compression.DEFLATE
            or Compression.ADOBE_DEFLATE or Compression.PACKBITS))
        {
            throw Unsupported($"{((int)compression == 50000 ? "ZSTD" : compression)} compression", "-co COMPRESS=DEFLATE");
        }

        double bytes = (double)blockWidth * blockHeight * (bandsAreSeparate ? 1 : Bands) * (bits / 8);
        blockBytes = bytes is > 0 and <= MaxBlockBytes ? (int)bytes : throw Unsupported($"blocks of {bytes:N0} bytes", "-co TILED=YES");
    }

    public int Width { get; }

    public int Height { get; }

    public int Bands { get; }

    public bool HasSinglePrecision { get; }

    public double Sample(int band, int x, int y)
    {
        (int Row, int Plane) wanted = (y / blockHeight, bandsAreSeparate ? band : 0);
        if (wanted != loaded)
        {
            blocks.Clear();
            loaded = wanted;
        }

        ref byte[]? block = ref CollectionsMarshal.GetValueRefOrAddDefault(blocks, x / blockWidth, out _);
        block ??= Decode(x, y, (short)wanted.Plane);
        int pixel = (y % blockHeight * blockWidth) + (x % blockWidth);
        return sampleAt(block, bandsAreSeparate ? pixel : (pixel * Bands) + band);
    }

    private static Func<byte[], int, double>? SampleReader(SampleFormat format, int bits) => (format, bits) switch
    {
        (SampleFormat.UINT, 8) => (block, index) => block[index],
        (SampleFormat.UINT, 16) => (block, index) => At<ushort>(block, index),
        (SampleFormat.UINT, 32) => (block, index) => At<uint>(block, index),
        (SampleFormat.INT, 8) => (block, index) => At<sbyte>(block, index),
        (SampleFormat.INT, 16) => (block, index) => At<short>(block, index),
        (SampleFormat.INT, 32) => (block, index) => At<int>(block, index),
        (SampleFormat.IEEEFP, 32) => (block, index) => At<float>(block, index),
        (SampleFormat.IEEEFP, 64) => At<double>,
        _ => null,
    };

    private static T At<T>(byte[] block, int index)
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(block)[index];

    private int Number(TiffTag tag) => tiff.GetFieldDefaulted(tag)?[0].ToInt() ?? throw file.Error($"the TIFF has no {tag} tag.");

    private byte[] Decode(int x, int y, short plane)
    {
        byte[] block = new byte[blockBytes];
        int read;
        try
        {
            read = tiff.IsTiled()
                ? tiff.ReadEncodedTile(tiff.ComputeTile(x, y, 0, plane), block, 0, block.Length)
                : tiff.ReadEncodedStrip(tiff.ComputeStrip(y, plane), block, 0, -1);
        }
        catch (Exception error) when (GeoTiff.IsDecoderFault(error))
        {
            read = -1;
        }

        return read > 0 ? block : throw file.Error($"the pixels of row {y} cannot be decoded. {GeoTiff.DamagedOrUnusual}");
    }

    private Contracts.InputException Unsupported(string what, string options) =>
        file.Error($"it has {what}, which cannot be read. Convert it: gdal_translate {options} FILE out.tif");
}
