using System.Runtime.InteropServices;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Tables;

namespace StreamCarbon.Sinks.Querying;

/// <summary>A commit that changed a cell's year, with what it made of it.</summary>
/// <param name="Causes">What that commit had that the one before had not.</param>
public sealed record CellRevision(
    long Commit, DateTimeOffset Time, string[] Causes, double? CarbonMgc, double? EmissionMgc, double? NetMgc);

public static class CellRevisions
{
    private static readonly Table[] Tables = [OutputTables.Stocks, OutputTables.Fluxes, OutputTables.Disturbance];

    /// <summary>
    /// Up to the query's commit, from the oldest that is kept. A file is opened only if it differs from the commit before.
    /// </summary>
    public static IEnumerable<CellRevision> Of(OutputFolder output, CommitQuery query, Cell cell, int year)
    {
        (var archive, var manifests) = (new Archive(output), new Manifests(output));
        Dictionary<string, Region> regions = [];
        var files = new TableFile?[Tables.Length];
        var rows = new QueryRow?[Tables.Length];
        foreach ((Commit? before, Commit commit) in new CommitLog(output).Since(cursor: 0, query.Commit))
        {
            Region region = CollectionsMarshal.GetValueRefOrAddDefault(regions, commit.Settings, out _) ??=
                archive.ReadSettings(commit.Settings).Grid.ToRegion();
            bool isRevised = false;
            foreach ((int table, Slice slice) in Tables.Select(each => new Slice(each.Name, year)).Index())
            {
                bool isSame = before?.Settings == commit.Settings
                    && before.Manifests.GetValueOrDefault(slice.Folder) == commit.Manifests.GetValueOrDefault(slice.Folder);
                TableFile? file = isSame
                    ? files[table]
                    : Array.Find(manifests.FilesOf(commit, slice), each => each.Part == region.TileOf(cell).Name);
                QueryRow? row = file == files[table] ? rows[table] : query.RowIn(slice, file, region.Grid.IdOf(cell));
                isRevised |= !(row?.Values ?? Enumerable.Empty<object?>())
                    .SequenceEqual(rows[table]?.Values ?? Enumerable.Empty<object?>());
                (files[table], rows[table]) = (file, row);
            }

            if (isRevised)
            {
                yield return new CellRevision(
                    commit.Number, commit.Time, Causes(before, commit), rows[0]?.Number("carbon_mgc"), rows[1]?.Number("emission_mgc"),
                    rows[1]?.Number("net_mgc"));
            }
        }
    }

    private static string[] Causes(Commit? before, Commit after)
    {
        if (before is null)
        {
            return [after.Number == 1 ? "the first commit" : "the oldest commit that is kept"];
        }

        bool HasNews(Topic topic) => after.Stream.HasNews(before.Stream, topic);
        (bool IsNew, string Cause)[] causes =
        [
            (HasNews(Topic.ForestLoss), "forest loss"),
            (HasNews(Topic.BurnedArea), "burned area"),
            (HasNews(Topic.Covariates), "covariates"),
            (after.Model?.Id != before.Model?.Id, "a new model"),
            (after.Settings != before.Settings, "new settings"),
            (after.ProductVersion != before.ProductVersion, "a new release"),
            (after.LastYear != before.LastYear, "another last year"),
        ];
        return [.. causes.Where(cause => cause.IsNew).Select(cause => cause.Cause)];
    }
}
