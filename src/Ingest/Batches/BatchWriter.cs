using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Ingest.Batches;

/// <summary>Writes rows as Arrow messages.</summary>
public static class BatchWriter
{
    /// <summary>As many rows as are worth putting in one batch.</summary>
    public const int Rows = 8_192;

    /// <summary>A broker's default limit is a megabyte.</summary>
    private const int MaxBytes = 900_000;

    /// <summary>Each row goes, in order, to the partition that its own key would. A later correction lands behind it, and wins.</summary>
    /// <param name="keyOf">The key that a row would have as a JSON message.</param>
    public static IEnumerable<Message> Split(IReadOnlyList<DraftColumn> columns, int rows, int partitions, Func<int, byte[]> keyOf) =>
        from row in Enumerable.Range(0, rows)
        group row by partitions == 1 ? 0 : Partitioner.PartitionOf(keyOf(row), partitions) into partition
        from stream in Fit(columns, [.. partition])
        select new Message(Key: null, stream) { Partition = partition.Key };

    private static IEnumerable<byte[]> Fit(IReadOnlyList<DraftColumn> columns, int[] rows)
    {
        byte[] stream = Write(columns, rows);
        return stream.Length <= MaxBytes || rows.Length == 1
            ? [stream]
            : rows.Chunk((rows.Length + 1) / 2).SelectMany(half => Fit(columns, half));
    }

    private static byte[] Write(IReadOnlyList<DraftColumn> columns, int[] rows)
    {
        List<(string Name, IArrowArray Array)> ArraysOf(bool layers) =>
            [.. columns.Where(column => column.IsLayer == layers).Select(column => (column.Name, column.ToArray(rows)))];

        List<(string Name, IArrowArray Array)> arrays = ArraysOf(layers: false);
        if (ArraysOf(layers: true) is { Count: > 0 } values)
        {
            var type = new StructType(values.ConvertAll(FieldOf));
            arrays.Add(("values", new StructArray(type, rows.Length, values.Select(layer => layer.Array), ArrowBuffer.Empty)));
        }

        var schema = new Schema(arrays.Select(FieldOf), metadata: null);
        using var batch = new RecordBatch(schema, arrays.Select(column => column.Array), rows.Length);
        using var stream = new MemoryStream();
        using var writer = new ArrowStreamWriter(stream, schema);
        writer.WriteRecordBatch(batch);
        writer.WriteEnd();
        return stream.ToArray();
    }

    private static Field FieldOf((string Name, IArrowArray Array) column) => new(column.Name, column.Array.Data.DataType, nullable: true);
}
