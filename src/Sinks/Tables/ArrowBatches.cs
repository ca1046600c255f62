using System.Buffers;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Sinks.Tables;

/// <summary>Rows as an Arrow record batch, from which every file format is written.</summary>
internal static class ArrowBatches
{
    /// <summary>So few that they stay in the first-level cache from column to column.</summary>
    private const int RowsTogether = 64;

    /// <summary>The batch lives in borrowed memory, so it is valid only within <paramref name="use"/>.</summary>
    /// <param name="rows">At least one.</param>
    public static T With<TRow, T>(Table<TRow> table, ReadOnlySpan<TRow> rows, Func<RecordBatch, T> use)
    {
        (int length, int bytes) = (rows.Length, rows.Length * ColumnBuilder<TRow>.BytesPerRow);
        using IMemoryOwner<byte> lent = MemoryPool<byte>.Shared.Rent(checked(table.Columns.Count * bytes));
        ColumnBuilder<TRow>[] builders =
            [.. table.Columns.Select((column, index) => ColumnBuilder<TRow>.For(column, length, lent.Memory.Slice(index * bytes, bytes)))];
        for (int first = 0; first < length; first += RowsTogether)
        {
            foreach (ColumnBuilder<TRow> builder in builders)
            {
                builder.Fill(rows[first..Math.Min(length, first + RowsTogether)], first);
            }
        }

        IArrowArray[] arrays = System.Array.ConvertAll(builders, builder => builder.Build());
        IEnumerable<Field> fields =
            table.Columns.Zip(arrays, (column, array) => new Field(column.Name, array.Data.DataType, nullable: true));
        using var batch = new RecordBatch(new Schema(fields, metadata: null), arrays, length);
        return use(batch);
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
}
