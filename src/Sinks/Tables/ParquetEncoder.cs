using System.Buffers;
using Apache.Arrow;
using Microsoft.IO;
using Parquet;
using Parquet.Schema;

namespace StreamCarbon.Sinks.Tables;

/// <summary>Writes a record batch as one row group, in the plain encoding that every reader knows.</summary>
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
        DoubleArray numbers => WriteNumbersAsync(group, field, numbers),
        Int64Array counts => WriteNumbersAsync(group, field, counts),
        BooleanArray flags => group.WriteAsync<bool>(field, Values(array, flags.GetValue)),
        _ => group.WriteAsync(field, Texts((StringArray)array)),
    };

    /// <summary>With no nulls, the values go as they are, and each is marked as present.</summary>
    private static async Task WriteNumbersAsync<T>(ParquetRowGroupWriter group, DataField field, PrimitiveArray<T> numbers)
        where T : struct, IEquatable<T>
    {
        if (numbers.NullCount > 0)
        {
            await group.WriteAsync<T>(field, Values(numbers, numbers.GetValue));
            return;
        }

        using IMemoryOwner<T> values = MemoryPool<T>.Shared.Rent(numbers.Length);
        using IMemoryOwner<int> levels = MemoryPool<int>.Shared.Rent(numbers.Length);
        numbers.Values.CopyTo(values.Memory.Span);
        levels.Memory.Span.Fill(1);
        await group.WriteAllPartsAsync<T>(field, values.Memory[..numbers.Length], levels.Memory[..numbers.Length], null, default);
    }

    /// <summary>A run of equal texts shares one string.</summary>
    private static string?[] Texts(StringArray array)
    {
        string?[] texts = new string?[array.Length];
        ReadOnlySpan<int> starts = array.ValueOffsets;
        ReadOnlySpan<byte> bytes = array.Values;
        ReadOnlySpan<byte> last = [];
        for (int row = 0; row < texts.Length; row++)
        {
            ReadOnlySpan<byte> text = bytes[starts[row]..starts[row + 1]];
            texts[row] = !text.IsEmpty && text.SequenceEqual(last) ? texts[row - 1] : array.GetString(row);
            last = text;
        }

        return texts;
    }

    private static T[] Values<T>(IArrowArray array, Func<int, T> valueAt) => [.. Enumerable.Range(0, array.Length).Select(valueAt)];
}
