using System.Buffers.Binary;
using System.Numerics;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing.Files;

/// <summary>An HDF5 file, whose numbers are read as doubles whatever type they are stored in.</summary>
internal sealed class Hdf5File : IDisposable
{
    private const ulong MaxChunkBytes = 512 << 20;
    private const ulong CacheBytes = 128 << 20;

    private readonly InputFile file;
    private (NativeDataset? Dataset, H5DatasetAccess Access) cached;

    public Hdf5File(InputFile file)
    {
        this.file = file;
        file.RequireLength(StatedLength(file.Start(64)));
        Root = file.Guard(() => H5File.OpenRead(file.LocalPath));
    }

    public NativeFile Root { get; }

    /// <returns>Null if there is no such attribute, or it is not text.</returns>
    public static string? Text(IH5Object holder, string name) =>
        holder.AttributeExists(name)
            && holder.Attribute(name) is { Type.Class: H5DataTypeClass.String or H5DataTypeClass.VariableLength } text
            && text.Space.Type != H5DataspaceType.Null
            ? text.Read<string[]>().FirstOrDefault()?.Trim('\0', ' ')
            : null;

    /// <returns>Nothing if there is no such attribute, or it is not numeric.</returns>
    public static double[] Numbers(IH5Object holder, string name) =>
        holder.AttributeExists(name) && holder.Attribute(name) is var numbers && IsNumeric(numbers.Type)
            ? Widen(numbers.Type, new Source(numbers, null, default, null))
            : [];

    public static bool IsNumeric(IH5DataType type) => type.Class is H5DataTypeClass.FixedPoint or H5DataTypeClass.FloatingPoint;

    /// <summary>A block of a dataset, with its last dimension running fastest.</summary>
    public double[] Read(NativeDataset dataset, ulong[] start, ulong[] count) =>
        Guard(dataset,
            () => Widen(dataset.Type, new Source(null, dataset, AccessTo(dataset), start is [] ? null : new(start.Length, start, count))));

    /// <summary>For whole numbers with more digits than a double keeps.</summary>
    public ulong[] ReadExactly(NativeDataset dataset, ulong start, ulong count) =>
        dataset.Type is { Class: H5DataTypeClass.FixedPoint, Size: 8 }
            ? Guard(dataset, () => dataset.Read<ulong[]>(AccessTo(dataset), new HyperslabSelection(start, count)))
            : throw file.Error(
                $"{Excerpt.Quoted(dataset.Name)} does not hold 64-bit integers, so it has lost digits. Use the original file.");

    public void Dispose() => Root.Dispose();

    /// <summary>The end-of-file address in the superblock (HDF5 File Format Specification, section II.A).</summary>
    private static long StatedLength(byte[] start) => start.Length < 64 ? 64 : (Version: start[8], start[9], start[13]) switch
    {
        (0, _, sizeof(long)) => BinaryPrimitives.ReadInt64LittleEndian(start.AsSpan(40)),
        (1, _, sizeof(long)) => BinaryPrimitives.ReadInt64LittleEndian(start.AsSpan(44)),
        (2 or 3, sizeof(long), _) => BinaryPrimitives.ReadInt64LittleEndian(start.AsSpan(28)),
        _ => 0,
    };

    private static double[] Widen(IH5DataType type, Source source) =>
        (type.Class, type.Size, Signed: type.Class == H5DataTypeClass.FixedPoint && type.FixedPoint.IsSigned) switch
        {
            (H5DataTypeClass.FloatingPoint, 4, _) => source.Read<float>(),
            (H5DataTypeClass.FloatingPoint, 8, _) => source.Read<double>(),
            (H5DataTypeClass.FixedPoint, 1, bool signed) => signed ? source.Read<sbyte>() : source.Read<byte>(),
            (H5DataTypeClass.FixedPoint, 2, bool signed) => signed ? source.Read<short>() : source.Read<ushort>(),
            (H5DataTypeClass.FixedPoint, 4, bool signed) => signed ? source.Read<int>() : source.Read<uint>(),
            (H5DataTypeClass.FixedPoint, 8, bool signed) => signed ? source.Read<long>() : source.Read<ulong>(),
            _ => throw new InvalidDataException($"{type.Class} values of {type.Size} bytes stand where numbers should"),
        };

    private T Guard<T>(NativeDataset dataset, Func<T> read) => file.Guard(() =>
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error.Message.Contains("Could not find filter", StringComparison.Ordinal))
        {
            throw file.Error($"{Excerpt.Quoted(dataset.Name)} has a codec that is not read ({error.Message.Split('.')[0]}). "
                + $"Convert it: h5repack -f GZIP=4 {file.InShell} out{Path.GetExtension(file.InnerName)}");
        }
        catch (Exception error) when (error.Message.Contains("Byte order", StringComparison.Ordinal))
        {
            throw file.Error(
                $"{Excerpt.Quoted(dataset.Name)} is big-endian, which is not read. Convert it: cdo -f nc4 copy {file.InShell} out.nc");
        }
    });

    /// <summary>Keeps the chunks of the dataset that was read last, since the next block often lies in the same ones.</summary>
    private H5DatasetAccess AccessTo(NativeDataset dataset)
    {
        if (cached.Dataset != dataset)
        {
            double chunkBytes = dataset.Layout.Class == H5DataLayoutClass.Chunked
                ? dataset.Layout.Chunks.Take(dataset.Space.Rank).Aggregate((double)dataset.Type.Size, (bytes, side) => bytes * side)
                : 0;
            if (chunkBytes > MaxChunkBytes)
            {
                throw file.Error($"{Excerpt.Quoted(dataset.Name)} has chunks of over {MaxChunkBytes >> 20} MB, which is the limit. "
                    + "Give it smaller ones with nccopy -c or h5repack -l.");
            }

            cached = (dataset, new H5DatasetAccess(ChunkCache: new SimpleReadingChunkCache(1 << 14, CacheBytes + (ulong)chunkBytes)));
        }

        return cached.Access;
    }

    /// <summary>An attribute, or a block of a dataset.</summary>
    private readonly record struct Source(
        IH5Attribute? Attribute, NativeDataset? Dataset, H5DatasetAccess Access, HyperslabSelection? Block)
    {
        public double[] Read<T>()
            where T : INumberBase<T> =>
            Array.ConvertAll(Attribute?.Read<T[]>() ?? Dataset!.Read<T[]>(Access, Block), double.CreateTruncating);
    }
}
