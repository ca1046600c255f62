using Apache.Arrow;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Sinks.Tables;

/// <summary>A part of a table, with its bytes in each format that the history does not yet have it in.</summary>
public sealed record EncodedFile(FileChange Change, IReadOnlyList<(string Path, byte[] Content)> Missing);

/// <summary>
/// Puts rows in the history, where no one reads them until a commit names them. A file is named by its rows,
/// so rows that did not change are never written again. Any number of threads may write.
/// </summary>
public sealed class TableWriter(OutputFolder output, OutputSettings settings)
{
    public FileChange Write<TRow>(Table<TRow> table, int? year, string part, TRow[] rows) => Write(Encode(table, year, part, rows));

    /// <summary>The half of writing that needs a processor.</summary>
    public EncodedFile Encode<TRow>(Table<TRow> table, int? year, string part, ReadOnlySpan<TRow> rows)
    {
        var slice = new Slice(table.Name, year);
        return rows.IsEmpty
            ? new EncodedFile(new FileChange(slice, part, File: null), [])
            : ArrowBatches.With(table, rows, batch => Encode(slice, part, batch));
    }

    /// <summary>The half that waits for the disk. The copy for the current tables is made now too, while the processors are busy.</summary>
    public FileChange Write(EncodedFile file)
    {
        foreach ((string path, byte[] content) in file.Missing)
        {
            output.WriteOnce(path, () => content);
            output.Write(output.SpareOf(path), content);
        }

        return file.Change;
    }

    private EncodedFile Encode(Slice slice, string part, RecordBatch batch)
    {
        var file = new TableFile(part, ArrowBatches.Digest(batch), batch.Length);
        IEnumerable<(string, byte[])> missing =
            from format in TableFormat.Named(settings.Formats)
            let path = format.HistoryPath(output, slice, file)
            where !File.Exists(path)
            select (path, format.Encode(batch));
        return new EncodedFile(new FileChange(slice, part, file), [.. missing]);
    }
}
