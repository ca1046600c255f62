using System.Text.Json;
using StreamCarbon.Contracts;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Sinks;

/// <summary>Where each part of a project's <c>out/</c> lives, and how a file gets there.</summary>
public sealed class OutputFolder(ProjectFolder project)
{
    /// <summary>A write mostly waits for the disk, which makes several files durable in about the time of one.</summary>
    public const int WritesAtOnce = 4;

    private const int CursorFormatVersion = 1;

    internal string Root => project.Out;

    internal string Commits => Path.Combine(Root, "commits");

    internal string History => Path.Combine(Root, "history");

    /// <summary>Shared by those who read a commit's files, and taken by the one who prunes them.</summary>
    internal string ReadersLock => Path.Combine(Root, ".readers.lock");

    /// <summary>Files are written here and then renamed, so that no wildcard ever matches a part of one.</summary>
    internal string Staging => Path.Combine(Root, ".staging");

    /// <summary>Clears away what a crash left half written. Only the holder of the writer lock may call this.</summary>
    /// <param name="head">The number of the newest commit.</param>
    public void PrepareForWriting(long head)
    {
        if (ReadCursor(Publishing.CurrentTables.Cursor) is long published && published > head)
        {
            throw new OperationalException(
                $"Commit {published} was published, but is no longer in {Commits}. Restore that folder, or delete out/ to start anew.");
        }

        Array.ForEach(Directory.CreateDirectory(Staging).GetFiles(), file => file.Delete());
        WriteOnce(ReadersLock, () => []);
    }

    /// <summary>Where a copy of a new file of the history waits for its commit. The next run deletes those that no commit took.</summary>
    internal string SpareOf(string historyPath) => Path.Combine(Staging, $"{ContentHash.Of(historyPath)}.spare");

    internal void Write(string path, byte[] content) => AtomicFile.Write(path, content, Staging);

    /// <summary>For a file whose name settles its content.</summary>
    internal void WriteOnce(string path, Func<byte[]> content)
    {
        if (!File.Exists(path))
        {
            Write(path, content());
        }
    }

    /// <summary>The last commit that a job which follows the commits has finished with; zero before the first.</summary>
    internal long ReadCursor(string job)
    {
        try
        {
            return File.Exists(CursorPath(job)) ? StoredJson.Read<Cursor>(CursorPath(job), CursorFormatVersion).Commit : 0;
        }
        catch (JsonException error)
        {
            string remedy = job == CommitLog.PrunedCursor ? "Restore it from a backup" : "Delete it, and that work will be done again";
            throw new OperationalException($"{CursorPath(job)} is damaged. {remedy}.", error);
        }
    }

    internal void WriteCursor(string job, long commit) =>
        Write(CursorPath(job), StoredJson.ToBytes(new Cursor(CursorFormatVersion, commit)));

    /// <summary>The pruner's cursor is the only record of what is gone, so it stays with the history. The others may be deleted.</summary>
    private string CursorPath(string job) =>
        Path.Combine(job == CommitLog.PrunedCursor ? History : Path.Combine(Root, "cursors"), $"{job}.json");

    private sealed record Cursor(int FormatVersion, long Commit);
}
