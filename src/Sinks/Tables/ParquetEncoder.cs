using System.Buffers;
using System.Text;
using Apache.Arrow;
using Microsoft.IO;
using Parquet;
using Parquet.Schema;

namespace StreamCarbon.Sinks.Tables;

/// <summary>Writes a record batch as one row group, in the plain and dictionary encodings that every reader knows.</summary>
internal static class ParquetEncoder
{
    private static readonly RecyclableMemoryStreamManager Streams = new();

    // The stream is in memory, so nothing here ever waits.
    public static byte[] Encode(RecordBatch batch) => EncodeAsync(batch).GetAwaiter().GetResult();

    private static async Task<byte[]> EncodeAsync(RecordBatch batch)
    {
        DataField[] fields =
            [.. batch.Schema.FieldsList.Zip(batch.Arrays, (field, array) => new DataField(field.Name, TypeOf(array), true))];
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.Snappy };
        foreach (DataField field in fields.Where((_, index) => batch.Column(index) is StringArray { NullCount: 0 }))
        {
            options.ColumnEncodingHints[field.Name] = EncodingHint.Dictionary;
        }

        using MemoryStream stream = Streams.GetStream();
        await using (ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream, options))
        {
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            foreach ((DataField field, IArrowArray array) in fields.Zip(batch.Arrays))
            {
                await WriteColumnAsync(group, field, array);
            }
        }

        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)stream.Length);
        stream.Position = 0;
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static Type TypeOf(IArrowArray array) => array switch
    {
        DoubleArray => typeof(double),
        Int64Array => typeof(long),
        BooleanArray => typeof(bool),
        _ => typeof(string),
    };

    private static Task WriteColumnAsync(ParquetRowGroupWriter group, DataField field, IArrowArray array) => array switch
    {
        DoubleArray numbers => WriteAsync<double>(group, field, array, values => numbers.Values.CopyTo(values)),
        Int64Array counts => WriteAsync<long>(group, field, array, values => counts.Values.CopyTo(values)),
        BooleanArray flags => WriteAsync<bool>(group, field, array, values => CopyFlags(flags, values)),
        _ => WriteAsync<ReadOnlyMemory<char>>(group, field, array, values => CopyTexts((StringArray)array, values)),
    };

    /// <summary>Parquet keeps only the values that are present, and beside them a level for every row: 1 if it has one.</summary>
    /// <param name="copy">Gives a value for every row, null or not.</param>
    private static async Task WriteAsync<T>(ParquetRowGroupWriter group, DataField field, IArrowArray array, Action<Span<T>> copy)
        where T : struct
    {
        using IMemoryOwner<T> values = MemoryPool<T>.Shared.Rent(array.Length);
        using IMemoryOwner<int> levels = MemoryPool<int>.Shared.Rent(array.Length);
        copy(values.Memory.Span[..array.Length]);
        DropNulls(array, values.Memory.Span, levels.Memory.Span[..array.Length]);
        await group.WriteAllPartsAsync<T>(
            field, values.Memory[..(array.Length - array.NullCount)], levels.Memory[..array.Length], null, CancellationToken.None);
    }

    private static void DropNulls<T>(IArrowArray array, Span<T> values, Span<int> levels)
    {
        levels.Fill(1);
        for (int row = 0, kept = 0; array.NullCount > 0 && row < levels.Length; row++)
        {
            levels[row] = array.IsNull(row) ? 0 : 1;
            values[kept] = values[row];
            kept += levels[row];
        }
    }

    private static void CopyFlags(BooleanArray array, Span<bool> values)
    {
        ReadOnlySpan<byte> bits = array.ValueBuffer.Span;
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = BitUtility.GetBit(bits, row);
        }
    }

    /// <summary>A run of equal texts shares one string.</summary>
    private static void CopyTexts(StringArray array, Span<ReadOnlyMemory<char>> values)
    {
        ReadOnlySpan<int> starts = array.ValueOffsets;
        ReadOnlySpan<byte> bytes = array.Values;
        ReadOnlySpan<byte> last = [];
        for (int row = 0; row < values.Length; row++)
        {
            ReadOnlySpan<byte> text = bytes[starts[row]..starts[row + 1]];
            values[row] = row > 0 && text.SequenceEqual(last) ? values[row - 1] : Encoding.UTF8.GetString(text).AsMemory();
            last = text;
        }
    }
}
