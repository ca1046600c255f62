using System.IO.Hashing;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using StreamCarbon.Contracts.Tables;
using Column = StreamCarbon.Contracts.Tables.Column;

namespace StreamCarbon.Sinks.Tables;

/// <summary>Rows as an Arrow record batch, from which every file format is written.</summary>
internal static class ArrowBatches
{
    public static RecordBatch Build<TRow>(Table<TRow> table, TRow[] rows)
    {
        IArrowArray[] arrays = [.. table.Columns.Select(column => BuildColumn(column, rows))];
        IEnumerable<Field> fields =
            table.Columns.Zip(arrays, (column, array) => new Field(column.Name, array.Data.DataType, nullable: true));
        return new RecordBatch(new Schema(fields, metadata: null), arrays, rows.Length);
    }

    /// <summary>
    /// A hash of the names, nulls and values. Unlike a hash of a file, it does not change with the library that encodes it.
    /// </summary>
    public static string Digest(RecordBatch batch)
    {
        var hash = new XxHash128();
        int bitmapBytes = (batch.Length + 7) / 8;
        foreach ((Field field, IArrowArray array) in batch.Schema.FieldsList.Zip(batch.Arrays))
        {
            hash.Append(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{field.Name} {array.Length} {array.NullCount}\n")));
            hash.Append(array.NullCount > 0 ? array.Data.Buffers[0].Span[..bitmapBytes] : []);
            hash.Append(array switch
            {
                StringArray texts => MemoryMarshal.AsBytes(texts.ValueOffsets),
                BooleanArray flags => flags.ValueBuffer.Span[..bitmapBytes],
                _ => array.Data.Buffers[1].Span[..(array.Length * sizeof(long))],
            });
            hash.Append(array is StringArray strings ? strings.Values[..strings.ValueOffsets[^1]] : []);
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    public static byte[] ToIpcFile(RecordBatch batch)
    {
        using var stream = new MemoryStream();
        using var writer = new ArrowFileWriter(stream, batch.Schema);
        writer.WriteRecordBatch(batch);
        writer.WriteEnd();
        return stream.ToArray();
    }

    private static IArrowArray BuildColumn<TRow>(Column column, TRow[] rows) => column switch
    {
        Column<TRow, double?> numbers => new DoubleArray(Fixed(DoubleType.Default, numbers, rows)),
        Column<TRow, long?> counts => new Int64Array(Fixed(Int64Type.Default, counts, rows)),
        Column<TRow, string?> texts => rows.Aggregate(new StringArray.Builder(), (array, row) => array.Append(texts.Value(row))).Build(),
        Column<TRow, bool?> flags =>
            rows.Aggregate(new BooleanArray.Builder(), (array, row) => array.NullableAppend(flags.Value(row))).Build(),
        _ => throw new ArgumentOutOfRangeException(nameof(column)),
    };

    /// <summary>Fills the buffers directly. Arrow's builders check their capacity and bitmap on every value, and then copy.</summary>
    private static ArrayData Fixed<TRow, T>(IArrowType type, Column<TRow, T?> column, TRow[] rows)
        where T : struct, INumber<T>
    {
        byte[] bytes = new byte[rows.Length * Unsafe.SizeOf<T>()];
        byte[] isKnown = new byte[(rows.Length + 7) / 8];
        Span<T> values = MemoryMarshal.Cast<byte, T>(bytes.AsSpan());
        int nulls = rows.Length;
        for (int row = 0; row < values.Length; row++)
        {
            if (column.Value(rows[row]) is T value)
            {
                // What is unknown is null, so a NaN here is a fault, and must not be published as if it were a number.
                values[row] = T.IsFinite(value) ? value : throw new ArithmeticException($"{column.Name} came out as {value}.");
                BitUtility.SetBit(isKnown, row);
                nulls--;
            }
        }

        return new ArrayData(type, rows.Length, nulls, offset: 0, [new ArrowBuffer(isKnown), new ArrowBuffer(bytes)]);
    }
}
