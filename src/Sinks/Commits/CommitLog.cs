using System.Globalization;
using System.Text.Json;
using StreamCarbon.Contracts;

namespace StreamCarbon.Sinks.Commits;

/// <summary>The commits, a JSON file each. One appears by a rename, which is the moment that its rows are published.</summary>
public sealed class CommitLog(OutputFolder output)
{
    /// <summary>The job that deletes old files. Its cursor is the last commit that has lost them.</summary>
    internal const string PrunedCursor = "pruned";

    /// <summary>The first commit whose files are still kept.</summary>
    public long OldestKept => output.ReadCursor(PrunedCursor) + 1;

    /// <returns>Null before the first commit.</returns>
    public Commit? Head() => HeadNumber() is > 0 and long number ? Read(number) : null;

    public Commit RequireHead() => Head() ?? throw NoCommit();

    public Commit Read(long number)
    {
        try
        {
            return StoredJson.Read<Commit>(PathOf(number), Commit.NewestFormat);
        }
        catch (Exception error) when (error is JsonException or FileNotFoundException)
        {
            throw new OperationalException(
                $"{PathOf(number)} is missing or damaged. Restore it from a backup, or rebuild the project with `streamcarbon replay`.",
                error);
        }
    }

    /// <summary>The commit that a user asked for by number.</summary>
    public Commit Find(long number) => HeadNumber() switch
    {
        0 => throw NoCommit(),
        long head when number < 1 || number > head => throw new InputException($"There is no commit {number}. They run from 1 to {head}."),
        _ => Read(number),
    };

    /// <summary>The commit that was the newest at that time, or null if there was none yet.</summary>
    public Commit? At(DateTimeOffset time)
    {
        long notAfter = 0;
        long after = HeadNumber() + 1;
        while (after - notAfter > 1)
        {
            long middle = (notAfter + after) / 2;
            (notAfter, after) = Read(middle).Time <= time ? (middle, after) : (notAfter, middle);
        }

        return notAfter > 0 ? Read(notAfter) : null;
    }

    public void Append(Commit commit) => output.Write(PathOf(commit.Number), StoredJson.ToBytes(commit));

    internal static InputException NoCommit() => new("The project has no commit yet. Run `streamcarbon run` first.");

    /// <summary>The commits that a job has still to see, each with the one before it. Pruned commits are passed over.</summary>
    internal IEnumerable<(Commit? Before, Commit After)> Since(long cursor, Commit last)
    {
        long oldest = OldestKept;
        Commit? before = cursor >= oldest && cursor < last.Number ? Read(cursor) : null;
        for (long number = Math.Max(cursor + 1, oldest); number <= last.Number; number++)
        {
            Commit after = number == last.Number ? last : Read(number);
            yield return (before, after);
            before = after;
        }
    }

    private static long NumberOf(string path) =>
        long.TryParse(Path.GetFileNameWithoutExtension(path), NumberStyles.None, CultureInfo.InvariantCulture, out long number)
            ? number
            : 0;

    private long HeadNumber() =>
        Directory.Exists(output.Commits) ? Directory.EnumerateFiles(output.Commits, "*.json").Select(NumberOf).DefaultIfEmpty().Max() : 0;

    private string PathOf(long number) => Path.Combine(output.Commits, string.Create(CultureInfo.InvariantCulture, $"{number:D10}.json"));
}
