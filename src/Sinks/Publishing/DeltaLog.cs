using System.Globalization;
using System.Text;
using System.Text.Json;
using DuckDB.NET.Data;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Querying;
using StreamCarbon.Sinks.Tables;

namespace StreamCarbon.Sinks.Publishing;

/// <summary>Makes each <c>out/history/TABLE</c> a Delta Lake table whose version N is commit N.</summary>
public sealed class DeltaLog(OutputFolder output)
{
    internal const string Cursor = "delta";

    /// <summary>A reader starts from the last checkpoint, so it never opens more log files than this.</summary>
    internal const int CheckpointInterval = 100;

    private readonly CommitLog commits = new(output);
    private readonly Manifests manifests = new(output);

    public void CatchUp(Commit head)
    {
        foreach ((Commit? before, Commit after) in commits.Since(output.ReadCursor(Cursor), head))
        {
            ILookup<string, FileDifference> changes = manifests.Compare(before, after).ToLookup(change => change.Slice.Table);
            foreach (Table table in OutputTables.All)
            {
                WriteVersion(table, before, after, changes[table.Name]);
            }

            output.WriteCursor(Cursor, after.Number);
        }
    }

    /// <summary>Deletes the log files that no reader of <paramref name="oldestKept"/>, or of a later version, needs.</summary>
    internal void Prune(long oldestKept)
    {
        foreach (Table table in OutputTables.All.Where(table => Directory.Exists(FolderOf(table))))
        {
            (string Path, long Version)[] files =
            [
                .. from path in Directory.EnumerateFiles(FolderOf(table), "0*")
                   select (path, long.Parse(Path.GetFileName(path).Split('.')[0], CultureInfo.InvariantCulture)),
            ];
            long start = files
                .Where(file => file.Version <= oldestKept && file.Path == CheckpointPath(table, file.Version))
                .Select(file => file.Version)
                .DefaultIfEmpty()
                .Max();
            Array.ForEach([.. files.Where(file => file.Version < start)], file => File.Delete(file.Path));
        }
    }

    private static byte[] Lines(IEnumerable<string> actions) =>
        Encoding.UTF8.GetBytes(string.Concat(actions.Select(action => action + '\n')));

    private void WriteVersion(Table table, Commit? before, Commit after, IEnumerable<FileDifference> changes)
    {
        var actions = new DeltaActions(output, table);
        if (after.Number == 1)
        {
            output.WriteOnce(VersionPath(table, 0), () => Lines([DeltaActions.CommitInfo(after), .. Definition(actions)]));
        }

        // A new release may have added columns, and then it has rewritten every file.
        bool followsUpgrade = before is not null && before.ProductVersion != after.ProductVersion;
        bool startsTheLog = after.Number > 1 && (before is null || !File.Exists(VersionPath(table, before.Number)));
        output.WriteOnce(VersionPath(table, after.Number), () => Lines(
        [
            DeltaActions.CommitInfo(after),
            .. followsUpgrade ? Definition(actions) : [],
            .. changes.Where(change => change.Before is not null).Select(change => actions.Remove(after, change.Slice, change.Before!)),
            .. changes.Where(change => change.After is not null).Select(change => actions.Add(after, change.Slice, change.After!)),
        ]));

        if (startsTheLog || after.Number % CheckpointInterval == 0)
        {
            WriteCheckpoint(table, after, actions);
        }
    }

    private string[] Definition(DeltaActions actions) => [DeltaActions.Protocol(), actions.Metadata(commits.Read(1))];

    /// <summary>A checkpoint is Parquet with nested maps and structs, which DuckDB writes from the same JSON lines.</summary>
    private void WriteCheckpoint(Table table, Commit commit, DeltaActions actions)
    {
        string[] lines =
        [
            .. Definition(actions),
            .. from slice in Manifests.SlicesOf(commit)
               where slice.Table == table.Name
               from file in manifests.FilesOf(commit, slice)
               select actions.Add(commit, slice, file),
        ];
        string json = Path.Combine(output.Staging, "checkpoint.json");
        string parquet = Path.Combine(output.Staging, "checkpoint.parquet");
        File.WriteAllBytes(json, Lines(lines));
        using (DuckDBConnection connection = DuckDb.Open())
        {
            connection.Execute($"""
                COPY (FROM read_json(
                    {DuckDb.FileToRead(json)}, format = 'newline_delimited', hive_partitioning = false,
                    columns = {DeltaActions.CheckpointColumns}))
                TO {DuckDb.Literal(parquet)} (FORMAT parquet)
                """);
        }

        output.Write(CheckpointPath(table, commit.Number), File.ReadAllBytes(parquet));
        byte[] pointer = JsonSerializer.SerializeToUtf8Bytes(new { version = commit.Number, size = lines.Length });
        output.Write(Path.Combine(FolderOf(table), "_last_checkpoint"), pointer);
        Array.ForEach([json, parquet], File.Delete);
    }

    private string FolderOf(Table table) => Path.Combine(output.History, table.Name, "_delta_log");

    private string VersionPath(Table table, long version) => Path.Combine(FolderOf(table), $"{version:D20}.json");

    private string CheckpointPath(Table table, long version) => Path.Combine(FolderOf(table), $"{version:D20}.checkpoint.parquet");
}
