using StreamCarbon.Contracts;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Tables;

namespace StreamCarbon.Sinks.Publishing;

/// <summary>Keeps <c>out/tables</c> and <c>out/arrow</c> as copies of the newest commit's files, for readers with a wildcard.</summary>
/// <remarks>They are copies and not links, so that nothing a user does to them can harm the history.</remarks>
public sealed class CurrentTables(OutputFolder output)
{
    internal const string Cursor = "tables";

    private readonly Manifests manifests = new(output);

    /// <summary>
    /// Each commit is followed in turn and each step can be repeated, so a crash at any point is mended by the next call.
    /// </summary>
    public void CatchUp(Commit head)
    {
        long cursor = output.ReadCursor(Cursor);
        foreach ((Commit? before, Commit after) in cursor == 0 ? [(null, head)] : new CommitLog(output).Since(cursor, head))
        {
            foreach (TableFormat format in TableFormat.All)
            {
                Follow(format, Has(before, format) ? before : null, after);
            }

            output.WriteCursor(Cursor, after.Number);
        }
    }

    /// <summary>Copies again any file that someone deleted.</summary>
    public void RestoreDeleted(Commit head)
    {
        foreach (TableFormat format in TableFormat.Named(head.Formats))
        {
            foreach (Slice slice in Manifests.SlicesOf(head))
            {
                string folder = Path.Combine(output.Root, format.CurrentFolder, slice.Folder);
                HashSet<string?> present = Directory.Exists(folder) ? [.. Directory.EnumerateFiles(folder).Select(Path.GetFileName)] : [];
                foreach (TableFile file in manifests.FilesOf(head, slice).Where(file => !present.Contains($"{file.Part}.{format.Name}")))
                {
                    Copy(format, slice, file);
                }
            }
        }
    }

    private static bool Has(Commit? commit, TableFormat format) => commit is not null && TableFormat.Named(commit.Formats).Contains(format);

    private static void Delete(string path)
    {
        if (Path.GetDirectoryName(path) is string folder && Directory.Exists(folder))
        {
            File.Delete(path);
            if (!Directory.EnumerateFileSystemEntries(folder).Any())
            {
                Directory.Delete(folder);
            }
        }
    }

    private void Follow(TableFormat format, Commit? before, Commit after)
    {
        string root = Path.Combine(output.Root, format.CurrentFolder);
        if ((before is null || !Has(after, format)) && Directory.Exists(root))
        {
            Directory.Delete(root, recursive: true);
        }

        // Removals come first: when tiles change their size, a row must never be in two files at once.
        FileDifference[] changes = Has(after, format) ? [.. manifests.Compare(before, after)] : [];
        foreach (FileDifference change in changes.Where(change => change.After is null))
        {
            Delete(format.CurrentPath(output, change.Slice, change.Part));
        }

        Parallel.ForEach(
            changes.Where(change => change.After is not null),
            new ParallelOptions { MaxDegreeOfParallelism = OutputFolder.WritesAtOnce },
            change => Copy(format, change.Slice, change.After!));
    }

    private void Copy(TableFormat format, Slice slice, TableFile file)
    {
        string source = format.HistoryPath(output, slice, file);
        string target = format.CurrentPath(output, slice, file.Part);
        if (File.Exists(output.SpareOf(source)) && File.Exists(source))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Move(output.SpareOf(source), target, overwrite: true);
            return;
        }

        byte[] content = File.Exists(source) ? File.ReadAllBytes(source) : [];
        output.Write(target, format.LooksWhole(content)
            ? content
            : throw new OperationalException(
                $"{source} is missing or damaged. Delete it, and `streamcarbon run --retrain` writes it again."));
    }
}
