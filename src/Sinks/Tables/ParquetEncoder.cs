using Apache.Arrow;
using Parquet;
using Parquet.Schema;

namespace StreamCarbon.Sinks.Tables;

/// <summary>Writes a record batch as one row group, in the plain and dictionary encodings that every reader knows.</summary>
internal static class ParquetEncoder
{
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

        using var stream = new MemoryStream();
        await using (ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream, options))
        {
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            foreach ((DataField field, IArrowArray array) in fields.Zip(batch.Arrays))
            {
                await WriteColumnAsync(group, field, array);
            }
        }

        return stream.ToArray();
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
        _ => group.WriteAsync(field, Values(array, row => ((StringArray)array).GetString(row))),
    };

    /// <summary>With no nulls, the values go as they are, and each is marked as present.</summary>
    private static Task WriteNumbersAsync<T>(ParquetRowGroupWriter group, DataField field, PrimitiveArray<T> numbers)
        where T : struct, IEquatable<T> => numbers.NullCount > 0
        ? group.WriteAsync<T>(field, Values(numbers, numbers.GetValue))
        : group.WriteAllPartsAsync<T>(field, numbers.Values.ToArray(), Enumerable.Repeat(1, numbers.Length).ToArray(), null, default);

    private static T[] Values<T>(IArrowArray array, Func<int, T> valueAt) => [.. Enumerable.Range(0, array.Length).Select(valueAt)];
}
