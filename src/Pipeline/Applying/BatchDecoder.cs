using System.Text;
using StreamCarbon.Carbon.Disturbances;
using StreamCarbon.Carbon.Samples;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline.Reading;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Applying;

/// <summary>A message's effect on the state, as far as it can be worked out without the state.</summary>
/// <param name="Outcome">Final, except that an accepted message may yet turn out to be a duplicate.</param>
internal record Effect(Outcome Outcome);

/// <summary>A record that is filtered still replaces the earlier ones of its id: it has moved out of the project.</summary>
internal sealed record RecordEffect(Outcome Outcome, string Id, RecordVersion Version) : Effect(Outcome);

internal sealed record CovariateEffect(Unit Unit, int Cell, CovariateChange Change) : Effect(Outcome.Accepted);

internal sealed record RejectEffect(Reject Reject) : Effect(Outcome.Rejected);

internal sealed record DecodedMessages(
    (TopicPartition Partition, long Offset, Effect Effect)[] Messages,
    IReadOnlyList<PartitionOffset> Offsets) : Input;

/// <summary>Decodes messages and places them on the grid. It keeps no state, so batches are decoded in parallel.</summary>
internal sealed class BatchDecoder(RunContext run)
{
    /// <summary>The rest of a rejected message is still on its topic.</summary>
    private const int PayloadBytes = 16 << 10;

    private readonly Region region = run.Region;
    private readonly MessageDecoder decoder = new(run.Region.Grid, run.Method.Allometries);

    public Input Decode(Input input) => input is RawMessages(MessageBatch batch, var offsets)
        ? new DecodedMessages([.. batch.Messages.Select(stored => (stored.Partition, stored.Offset, EffectOf(stored)))], offsets)
        : input;

    private static RejectEffect Reject(StoredMessage stored, Rejection rejection)
    {
        string? payload = stored.Message.Value is byte[] value
            ? Encoding.UTF8.GetString(value, 0, Math.Min(value.Length, PayloadBytes))
            : null;
        return new RejectEffect(
            new Reject(stored.Partition.Topic.Name(), stored.Partition.Partition, stored.Offset, rejection.Reason, payload));
    }

    private Effect EffectOf(StoredMessage stored) => decoder.Decode(stored.Partition.Topic, stored.Message) switch
    {
        RecordChange change => Place(change, stored.Partition.Partition),
        CovariateChange change => Place(change),
        Change other => Reject(stored, (Rejection)other),
    };

    private Effect Place(CovariateChange change) => change switch
    {
        { Year: int year } when !run.Settings.Years.Contains(year) => new Effect(Outcome.OutsideYears),
        _ when !region.Contains(change.Cell) => new Effect(Outcome.OutsideBox),
        _ => new CovariateEffect(
            new Unit(Subject.Covariates, region.TileOf(change.Cell), change.Year ?? Unit.Static), region.IndexInTile(change.Cell), change),
    };

    private RecordEffect Place(RecordChange change, int partition)
    {
        var nowhere = new RecordVersion(partition, change.Revision, Units: [], Content: []);
        if (change.Observation is not Observation observation || !run.Settings.Years.Contains(observation.Year))
        {
            return new RecordEffect(change.Observation is null ? Outcome.Accepted : Outcome.OutsideYears, change.Id, nowhere);
        }

        (Unit[] units, byte[] content) = observation switch
        {
            BiomassObservation sample => Place(sample),
            PointDisturbance point => Place(Patch.Of(point, region), point.Year),
            _ => Place(Patch.Of((ShapeDisturbance)observation), observation.Year),
        };
        return units.Length == 0
            ? new RecordEffect(Outcome.OutsideBox, change.Id, nowhere)
            : new RecordEffect(Outcome.Accepted, change.Id, nowhere with { Units = units, Content = content });
    }

    private (Unit[] Units, byte[] Content) Place(BiomassObservation sample) =>
        region.Grid.CellAt(sample.Place.Lat, sample.Place.Lon) is var cell && region.Contains(cell)
            ? ([new Unit(Subject.Samples, region.TileOf(cell), sample.Year)], RecordCodec.Encode(FootprintBiomass.Resolve(sample)))
            : ([], []);

    private (Unit[] Units, byte[] Content) Place(Patch? patch, int year) => patch is null
        ? ([], [])
        : ([.. patch.Tiles(region).Select(tile => new Unit(Subject.Disturbance, tile, year))], RecordCodec.Encode(patch));
}
