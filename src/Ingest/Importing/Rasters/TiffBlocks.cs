using System.IO.Compression;
using System.Numerics;
using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;
using StreamCarbon.Contracts;
using StreamCarbon.Ingest.Importing.Files;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>The pixels of a TIFF, tiled or in strips. A row of blocks is in memory at a time, or a small file's all.</summary>
internal sealed class TiffBlocks
{
    private const long MaxRowOfBlocksBytes = 512L << 20;

    /// <summary>Bands that share their blocks are read in turn, and need not decode them again.</summary>
    private const long SharedBlocksBytes = 128L << 20;

    private readonly Tiff tiff;
    private readonly InputFile file;
    private readonly double unwritten;
    private readonly int blockWidth;
    private readonly int blockHeight;
    private readonly int blockBytes;

    /// <summary>How many bands share a block.</summary>
    private readonly int stride;
    private readonly Widener widen;
    private readonly long[] offsets;
    private readonly Dictionary<int, byte[]> blocks = [];
    private (int Row, int Plane) current = (-1, -1);
    private long currentBytes;

    /// <param name="unwritten">The value of the blocks that a sparse file leaves out.</param>
    public TiffBlocks(Tiff tiff, InputFile file, double unwritten)
    {
        (this.tiff, this.file, this.unwritten) = (tiff, file, unwritten);
        (Width, Height) = (Number(TiffTag.IMAGEWIDTH), Number(TiffTag.IMAGELENGTH));
        if (Width is not (> 0 and <= PixelAxis.MaxCount) || Height is not (> 0 and <= PixelAxis.MaxCount))
        {
            throw file.Error($"it claims {(uint)Width:N0} by {(uint)Height:N0} pixels, and the limit is {PixelAxis.MaxCount:N0} a side.");
        }

        (Bands, Bits) = (Number(TiffTag.SAMPLESPERPIXEL), Number(TiffTag.BITSPERSAMPLE));
        stride = Number(TiffTag.PLANARCONFIG) == (int)PlanarConfig.SEPARATE ? 1 : Bands;
        blockWidth = tiff.IsTiled() ? Number(TiffTag.TILEWIDTH) : Width;
        blockHeight = tiff.IsTiled() ? Number(TiffTag.TILELENGTH) : (int)Math.Min((uint)Number(TiffTag.ROWSPERSTRIP), Height);
        var format = (SampleFormat)Number(TiffTag.SAMPLEFORMAT);
        HasSinglePrecision = format == SampleFormat.IEEEFP && Bits == 32;
        widen = WidenerOf(format, Bits) ?? throw Unsupported($"{Bits}-bit {format} samples", "-ot Float32 -co NBITS=32");
        if (UnreadCodec((Compression)Number(TiffTag.COMPRESSION)) is string codec)
        {
            throw Unsupported($"{codec} compression", "-co COMPRESS=DEFLATE");
        }

        if (Bits == 64 && tiff.GetField(TiffTag.PREDICTOR)?[0].ToInt() == (int)Predictor.HORIZONTAL)
        {
            throw Unsupported("64-bit samples with the predictor for whole numbers", "-co COMPRESS=DEFLATE -co PREDICTOR=3");
        }

        double bytes = (double)blockWidth * blockHeight * stride * (Bits / 8);
        blockBytes = bytes is > 0 and <= MaxRowOfBlocksBytes ? (int)bytes : throw TooLarge();
        offsets = tiff.GetField(TiffTag.STRIPOFFSETS)[0].TolongArray();
        long[] lengths = tiff.GetField(TiffTag.STRIPBYTECOUNTS)[0].TolongArray();
        file.RequireLength(offsets.Zip(lengths, (start, length) => start == 0 ? 0 : start + length).Max());
    }

    private delegate void Widener(byte[] block, int first, int stride, Span<double> values);

    public int Width { get; }

    public int Height { get; }

    public int Bands { get; }

    public int Bits { get; }

    public bool HasSinglePrecision { get; }

    public void ReadRow(int band, int y, int firstX, Span<double> values)
    {
        (int Row, int Plane) wanted = (y / blockHeight, stride == 1 ? band : 0);
        if (wanted != current)
        {
            (current, currentBytes) = (wanted, 0);
            if (stride == 1 || (long)blocks.Count * blockBytes > SharedBlocksBytes)
            {
                blocks.Clear();
            }
        }

        for (int x = firstX, count; x < firstX + values.Length; x += count)
        {
            count = Math.Min(blockWidth - (x % blockWidth), firstX + values.Length - x);
            Span<double> stretch = values.Slice(x - firstX, count);
            if (BlockAt(x, y) is byte[] block)
            {
                int pixel = (y % blockHeight * blockWidth) + (x % blockWidth);
                widen(block, (pixel * stride) + (band % stride), stride, stretch);
            }
            else
            {
                stretch.Fill(HasSinglePrecision ? (float)unwritten : unwritten);
            }
        }
    }

    private static string? UnreadCodec(Compression compression) => compression switch
    {
        Compression.NONE or Compression.LZW or Compression.DEFLATE or Compression.ADOBE_DEFLATE or Compression.PACKBITS => null,
        _ => (int)compression switch { 34887 => "LERC", 34925 => "LZMA", 50000 => "ZSTD", 50001 => "WebP", _ => compression.ToString() },
    };

    private static Widener? WidenerOf(SampleFormat format, int bits) => (format, bits) switch
    {
        (SampleFormat.UINT, 8) => Widen<byte>,
        (SampleFormat.UINT, 16) => Widen<ushort>,
        (SampleFormat.UINT, 32) => Widen<uint>,
        (SampleFormat.INT, 8) => Widen<sbyte>,
        (SampleFormat.INT, 16) => Widen<short>,
        (SampleFormat.INT, 32) => Widen<int>,
        (SampleFormat.IEEEFP, 32) => Widen<float>,
        (SampleFormat.IEEEFP, 64) => Widen<double>,
        _ => null,
    };

    private static void Widen<T>(byte[] block, int first, int stride, Span<double> values)
        where T : unmanaged, INumberBase<T>
    {
        ReadOnlySpan<T> samples = MemoryMarshal.Cast<byte, T>(block)[first..];
        for (int index = 0; index < values.Length; index++)
        {
            values[index] = double.CreateTruncating(samples[index * stride]);
        }
    }

    private int Number(TiffTag tag) => tiff.GetFieldDefaulted(tag)?[0].ToInt() ?? throw file.Error($"the TIFF has no {tag} tag.");

    /// <returns>Null for a block that was never written. Its offset shows that, since the library makes up a length.</returns>
    private byte[]? BlockAt(int x, int y)
    {
        int index = tiff.IsTiled() ? tiff.ComputeTile(x, y, 0, (short)current.Plane) : tiff.ComputeStrip(y, (short)current.Plane);
        return blocks.TryGetValue(index, out byte[]? block)
            ? block
            : file.Guard(() => offsets[index] == 0 ? null : blocks[index] = Decode(index));
    }

    private byte[] Decode(int index)
    {
        currentBytes += blockBytes;
        byte[] block = currentBytes <= MaxRowOfBlocksBytes ? new byte[blockBytes] : throw TooLarge();
        if ((Compression)Number(TiffTag.COMPRESSION) is Compression.DEFLATE or Compression.ADOBE_DEFLATE && !HasItsChecksum(index, block))
        {
            throw Undecodable();
        }

        int complaints = TiffComplaints.OnThisThread;
        int read = tiff.IsTiled() ? tiff.ReadEncodedTile(index, block, 0, block.Length) : tiff.ReadEncodedStrip(index, block, 0, -1);
        return read > 0 && complaints == TiffComplaints.OnThisThread ? block : throw Undecodable();
    }

    /// <summary>The library stops once it has its pixels, and so never reaches the checksum behind them.</summary>
    private bool HasItsChecksum(int index, byte[] scratch)
    {
        byte[] raw = new byte[tiff.RawStripSize(index)];
        _ = tiff.IsTiled() ? tiff.ReadRawTile(index, raw, 0, raw.Length) : tiff.ReadRawStrip(index, raw, 0, raw.Length);
        using var inflated = new ZLibStream(new MemoryStream(raw), CompressionMode.Decompress);
        inflated.ReadAtLeast(scratch, scratch.Length, throwOnEndOfStream: false);
        return inflated.ReadByte() < 0;
    }

    private InvalidDataException Undecodable() => new($"the pixels of row {current.Row * blockHeight} cannot be decoded");

    private InputException TooLarge() =>
        Unsupported($"a row of blocks of over {MaxRowOfBlocksBytes >> 20} MB", "-co COMPRESS=DEFLATE -co INTERLEAVE=BAND");

    private InputException Unsupported(string what, string options) =>
        file.Error($"it has {what}, which cannot be read. Convert it: gdal_translate {options} {file.InGdal} out.tif");
}
