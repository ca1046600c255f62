using Apache.Arrow;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Sinks.Tables;

/// <summary>
/// Puts rows in the history, where no one reads them until a commit names them. A file is named by its rows,
/// so rows that did not change are never written again. Any number of threads may write.
/// </summary>
public sealed class TableWriter(OutputFolder output, OutputSettings settings)
{
    public FileChange Write<TRow>(Table<TRow> table, int? year, string part, IReadOnlyList<TRow> rows)
    {
        var slice = new Slice(table.Name, year);
        if (rows.Count == 0)
        {
            return new FileChange(slice, part, File: null);
        }

        using RecordBatch batch = ArrowBatches.Build(table, rows);
        var file = new TableFile(part, ArrowBatches.Digest(batch), rows.Count);
        foreach (TableFormat format in TableFormat.Named(settings.Formats))
        {
            output.WriteOnce(format.HistoryPath(output, slice, file), () => format.Encode(batch));
        }

        return new FileChange(slice, part, file);
    }
}
