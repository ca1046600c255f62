using Apache.Arrow;
using Apache.Arrow.Ipc;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Tests.Harness;

/// <summary>Arrow messages as another producer would write them, and what they decode to.</summary>
internal static class Batches
{
    public static byte[] Stream(params (string Name, IArrowArray Array)[] columns) => Stream(times: 1, columns);

    /// <param name="times">How often the stream repeats its record batch.</param>
    public static byte[] Stream(int times, params (string Name, IArrowArray Array)[] columns)
    {
        var schema = new Schema(columns.Select(column => new Field(column.Name, column.Array.Data.DataType, nullable: true)), null);
        var batch = new RecordBatch(schema, columns.Select(column => column.Array), columns[0].Array.Length);
        using var stream = new MemoryStream();
        using var writer = new ArrowStreamWriter(stream, schema);
        for (int time = 0; time < times; time++)
        {
            writer.WriteRecordBatch(batch);
        }

        writer.WriteEnd();
        return stream.ToArray();
    }

    /// <summary>A change for each row, as its own message would give it.</summary>
    public static IEnumerable<Change> RowsOf(BatchChange batch) => batch.Rows.SelectMany<Change, Change>(change => change switch
    {
        CovariateRows(CovariateColumns columns, int start, int end) =>
            from row in Enumerable.Range(start, end - start)
            select new CovariateChange(columns.Cells[row], columns.Years[row], columns.Revisions[row], columns.ValuesOf(row)),
        RowRejection row => [row.Rejection],
        _ => [change],
    });
}
