using System.Text.Json;
using StreamCarbon.Carbon.Disturbances;
using StreamCarbon.Carbon.Samples;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline.Reading;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Auditing;

/// <summary>A live record that touches a cell, and where it stands on its topic.</summary>
/// <param name="Kind">The instrument, or the kind of disturbance.</param>
/// <param name="AreaHa">Of a disturbance, the part in the cell, before overlaps are removed.</param>
public sealed record CellRecord(
    Topic Topic, int Partition, long Offset, string Id, int Year, string Kind, double? AgbMgHa, double? AreaHa, string? IngestedFrom);

/// <param name="Year">Null for a static layer.</param>
public sealed record CellCovariate(int Partition, long Offset, string Layer, int? Year, double Value, string? IngestedFrom);

/// <summary>Finds a cell's records as a commit saw them. The state keeps no ids by cell, so this reads the topics.</summary>
public sealed class CellRecords(Settings settings, ITransport topics, Commit commit, Cell cell, CancellationToken cancellation)
{
    private readonly Region region = settings.Grid.ToRegion();
    private readonly MessageDecoder decoder = new(settings, readsOrigins: true);
    private readonly MessageDecoder quickDecoder = new(settings);
    private readonly PartitionExtent[] extents = Lag.CutAt(topics.Describe(cancellation), commit.Stream.Offsets);

    /// <summary>Whether the topics still hold all that the commit read.</summary>
    public bool IsWhole => !Continuity.MissingFromHistory(commit, extents).Any();

    /// <param name="isWanted">By year.</param>
    public CellRecord[] Records(Topic topic, Func<int, bool> isWanted)
    {
        CellRecord? Describe(StoredMessage stored, RecordChange change) => change.Observation is Observation seen && isWanted(seen.Year)
            && Measure(seen) is (string kind, var agbMgHa, var areaHa)
                ? new CellRecord(
                    topic, stored.Partition.Partition, stored.Offset, change.Id, seen.Year, kind, agbMgHa, areaHa, change.Origin)
                : null;

        // Any version of an id may be the live one, even one that lies elsewhere, so the ids come first and then all their versions.
        HashSet<string> ids =
            [.. Read<RecordChange>(topic).Where(each => Describe(each.Stored, each.Change) is not null).Select(each => each.Change.Id)];
        Dictionary<(string Id, int Partition), (long Revision, CellRecord? Record)> latest = [];
        foreach ((StoredMessage stored, RecordChange record) in
            ids.Count > 0 ? Read<RecordChange>(topic).Where(each => ids.Contains(each.Change.Id)) : [])
        {
            latest[(record.Id, stored.Partition.Partition)] = (record.Revision, Describe(stored, record));
        }

        return [.. Winners(latest).OrderBy(record => record.Year).ThenBy(record => record.Id, StringComparer.Ordinal)];
    }

    /// <summary>The static ones, and those of the wanted years.</summary>
    public CellCovariate[] Covariates(Func<int, bool> isWanted)
    {
        Dictionary<((int? Year, string Layer), int Partition), (long Revision, CellCovariate? Value)> latest = [];
        Dictionary<(int? Year, int Partition), long> cleared = [];
        foreach ((StoredMessage stored, CovariateChange change) in
            Read<CovariateChange>(Topic.Covariates).Where(each => each.Change.Cell == cell))
        {
            int partition = stored.Partition.Partition;
            if (change.Values is null)
            {
                cleared[(change.Year, partition)] = change.Revision;
                latest.Keys.Where(key => (key.Item1.Year, key.Partition) == (change.Year, partition))
                    .ToList()
                    .ForEach(key => latest.Remove(key));
            }

            foreach ((string layer, double? value) in change.Year is int year && !isWanted(year) ? [] : change.Values ?? [])
            {
                CellCovariate? covariate =
                    value is double known ? new(partition, stored.Offset, layer, change.Year, known, change.Origin) : null;
                latest[((change.Year, layer), partition)] = (change.Revision, covariate);
            }
        }

        // A withdrawal of the whole cell also stands against the layers of other partitions.
        foreach ((int? Year, string Layer) layer in latest.Keys.Select(key => key.Item1).ToArray())
        {
            cleared.Where(claim => claim.Key.Year == layer.Year)
                .ToList()
                .ForEach(claim => latest.TryAdd((layer, claim.Key.Partition), (claim.Value, null)));
        }

        return [.. Winners(latest).OrderBy(value => value.Year).ThenBy(value => value.Layer, StringComparer.Ordinal)];
    }

    /// <summary>Of each partition's latest, that with the highest revision, and then the highest partition.</summary>
    private static IEnumerable<T> Winners<TKey, T>(Dictionary<(TKey, int Partition), (long Revision, T? Value)> latest)
        where T : class => latest.GroupBy(version => version.Key.Item1)
            .Select(versions => versions.MaxBy(version => (version.Value.Revision, version.Key.Partition)).Value.Value)
            .OfType<T>();

    private IEnumerable<(StoredMessage Stored, T Change)> Read<T>(Topic topic)
    {
        OffsetRange[] ranges =
        [
            .. from extent in extents
               where extent.Partition.Topic == topic && extent.Start < extent.End
               select new OffsetRange(extent.Partition, extent.Start, extent.End),
        ];
        return
            from batch in ranges.Length > 0 ? topics.Read(ranges, settings.Run.BatchRecords, cancellation) : []
            from stored in batch.Messages
            where topic != Topic.Covariates || IsOfTheCell(quickDecoder.Decode(topic, stored.Message))
            let change = decoder.Decode(topic, stored.Message)
            from row in (change is BatchChange rows ? rows.Rows : [change]).OfType<T>()
            select (stored, row);
    }

    /// <summary>Without origins, a batch of covariates stays in its columns, so most can be passed over quickly.</summary>
    private bool IsOfTheCell(Change change) => change switch
    {
        BatchChange batch => batch.Rows.Any(IsOfTheCell),
        CovariateRows rows => rows.Columns.Cells.AsSpan(rows.Start..rows.End).Contains(cell),
        _ => change is CovariateChange one && one.Cell == cell,
    };

    /// <returns>Null if it does not touch the cell.</returns>
    private (string Kind, double? AgbMgHa, double? AreaHa)? Measure(Observation observation)
    {
        if (observation is BiomassObservation sample)
        {
            return region.Grid.CellAt(sample.Place.Lat, sample.Place.Lon) == cell
                ? (NameOf(sample.Instrument), FootprintBiomass.Resolve(sample).AgbMgHa, null)
                : null;
        }

        Patch? patch = observation is PointDisturbance point ? Patch.Of(point, region) : Patch.Of((ShapeDisturbance)observation);
        return patch?.AreaIn(cell, region) is > 0 and double areaHa ? (NameOf(patch.Kind), null, areaHa) : null;
    }

    private static string NameOf(Enum kind) => JsonNamingPolicy.SnakeCaseLower.ConvertName(kind.ToString()).Replace('_', ' ');
}
