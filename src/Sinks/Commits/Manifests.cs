using System.Text.Json;
using StreamCarbon.Contracts;
using StreamCarbon.Sinks.Tables;

namespace StreamCarbon.Sinks.Commits;

/// <summary>The list of files in each slice. Commits share the manifests of the slices that they do not change.</summary>
public sealed class Manifests(OutputFolder output)
{
    private readonly Archive archive = new(output);

    /// <summary>The folders whose rows differ between two commits. This needs none of their files.</summary>
    public static IEnumerable<string> DifferingFolders(Commit? before, Commit after) => after.Manifests.Keys
        .Union(before?.Manifests.Keys ?? [])
        .Where(folder => after.Manifests.GetValueOrDefault(folder) != before?.Manifests.GetValueOrDefault(folder))
        .Order(StringComparer.Ordinal);

    /// <summary>
    /// Writes the manifests of a commit that differs from <paramref name="basis"/> by these changes, of which the last wins.
    /// </summary>
    public IReadOnlyDictionary<string, string> Apply(Commit? basis, IEnumerable<FileChange> changes)
    {
        var hashes = new SortedDictionary<string, string>(basis?.Manifests.ToDictionary() ?? [], StringComparer.Ordinal);
        foreach (IGrouping<Slice, FileChange> slice in changes.GroupBy(change => change.Slice))
        {
            Dictionary<string, TableFile?> parts = FilesOf(basis, slice.Key).ToDictionary(file => file.Part, TableFile? (file) => file);
            foreach (FileChange change in slice)
            {
                parts[change.Part] = change.File;
            }

            TableFile[] files = [.. parts.Values.OfType<TableFile>().OrderBy(file => file.Part, StringComparer.Ordinal)];
            hashes.Remove(slice.Key.Folder);
            if (files.Length > 0)
            {
                hashes[slice.Key.Folder] = archive.SaveManifest(JsonSerializer.SerializeToUtf8Bytes(files, StoredJson.Compact));
            }
        }

        return hashes;
    }

    public IEnumerable<FileDifference> Compare(Commit? before, Commit after)
    {
        foreach (Slice slice in DifferingFolders(before, after).Select(Slice.Parse))
        {
            var old = FilesOf(before, slice).ToDictionary(file => file.Part);
            var now = FilesOf(after, slice).ToDictionary(file => file.Part);
            foreach (string part in old.Keys.Union(now.Keys).Where(part => old.GetValueOrDefault(part) != now.GetValueOrDefault(part)))
            {
                yield return new FileDifference(slice, part, old.GetValueOrDefault(part), now.GetValueOrDefault(part));
            }
        }
    }

    internal static IEnumerable<Slice> SlicesOf(Commit commit) => commit.Manifests.Keys.Select(Slice.Parse);

    internal TableFile[] FilesOf(Commit? commit, Slice slice) => commit?.Manifests.GetValueOrDefault(slice.Folder) is string hash
        ? StoredJson.FromBytes<TableFile[]>(archive.ReadManifest(hash))
        : [];
}
