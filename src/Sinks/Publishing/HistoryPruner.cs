using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Tables;

namespace StreamCarbon.Sinks.Publishing;

/// <summary>
/// Deletes the files that only long-superseded commits name. The commits themselves and their settings stay for good,
/// so that a replay can rebuild and verify any of them.
/// </summary>
public sealed class HistoryPruner(OutputFolder output, HistorySettings settings)
{
    /// <summary>Readers such as Spark take no lock, so what was current this recently is kept whatever the setting.</summary>
    internal static readonly TimeSpan Grace = TimeSpan.FromHours(1);

    private readonly CommitLog commits = new(output);

    private TimeSpan Keep => TimeSpan.FromDays(Math.Max(settings.KeepDays, Grace.TotalDays));

    /// <summary>No file may be on its way into a commit meanwhile, since it would look like one that nothing names.</summary>
    /// <returns>The number of files deleted.</returns>
    public int PruneIfDue(Commit head, DateTimeOffset now)
    {
        // A sweep reads every commit that is kept, so it waits until there is a tenth of the period to drop.
        long oldest = commits.OldestKept;
        if (oldest >= head.Number || commits.Read(oldest + 1).Time > now - (1.1 * Keep))
        {
            return 0;
        }

        long stillNeeded = ((string[])[CurrentTables.Cursor, DeltaLog.Cursor, Updates.Cursor]).Min(output.ReadCursor);
        long firstKept = Math.Min(commits.At(now - Keep)!.Number, stillNeeded);
        using IDisposable? noReaders = firstKept > oldest ? FileLock.TryTake(output.ReadersLock) : null;
        if (noReaders is null)
        {
            return 0;
        }

        HashSet<string> named = NamedFrom(firstKept, head);
        output.WriteCursor(CommitLog.PrunedCursor, firstKept - 1);
        new DeltaLog(output).Prune(firstKept);
        string[] unnamed = [.. Directory.EnumerateFiles(output.History, "*", SearchOption.AllDirectories).Where(IsPrunable).Except(named)];
        Array.ForEach(unnamed, File.Delete);
        return unnamed.Length;
    }

    private static bool IsPrunable(string path) => Path.GetFileName(Path.GetDirectoryName(path)) switch
    {
        Archive.Models or Archive.Manifests => true,
        "_delta_log" => false,
        _ => TableFormat.All.Any(format => Path.GetExtension(path) == $".{format.Name}"),
    };

    private HashSet<string> NamedFrom(long first, Commit head)
    {
        var archive = new Archive(output);
        var manifests = new Manifests(output);
        var seen = new HashSet<KeyValuePair<string, string>>();
        var named = new HashSet<string>();
        foreach ((_, Commit commit) in commits.Since(first - 1, head))
        {
            named.UnionWith(commit.ModelIds().Select(archive.ModelPath));
            foreach ((string folder, string hash) in commit.Manifests.Where(seen.Add))
            {
                var slice = Slice.Parse(folder);
                named.Add(archive.ManifestPath(hash));
                named.UnionWith(
                    from file in manifests.FilesOf(commit, slice)
                    from format in TableFormat.All
                    select format.HistoryPath(output, slice, file));
            }
        }

        return named;
    }
}
