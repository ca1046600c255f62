using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Pipeline.Reading;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Applying;

/// <summary>The state at a checkpoint, and what has changed in it since the last commit.</summary>
internal sealed record AppliedState(StateView View, StreamPosition Position, Changes Changes, Checkpoint Checkpoint);

/// <summary>
/// Applies messages to the state, one at a time. Offsets and counts are written together with the effects,
/// so after a crash every message is applied exactly once.
/// </summary>
internal sealed class Applier : IDisposable
{
    private readonly RunContext run;
    private readonly StateBuffer buffer;
    private readonly Aggregator aggregator;
    private readonly Dictionary<Topic, RecordCounts> counts;
    private readonly List<LostRange> lost;
    private IReadOnlyList<PartitionOffset> partitions;
    private Dictionary<TopicPartition, long> nextOffsets;

    public Applier(RunContext run)
    {
        this.run = run;
        Start = run.State.Live.Get(Keys.Of(Space.Position)) is byte[] json
            ? StoredJson.FromBytes<StreamPosition>(json)
            : StreamPosition.Start;
        counts = Topics.All.ToDictionary(topic => topic, topic => Start.Counts.GetValueOrDefault(topic));
        lost = [.. Start.Lost];
        partitions = Start.Offsets;
        nextOffsets = Start.NextOffsets();
        aggregator = new Aggregator(run);

        // Changes that were in a revision when the last run ended never reached a commit, or never heard that they had.
        buffer = new StateBuffer(run.State) { Ties = Start.Ties };
        buffer.Changes.AddStored(run.State.Live.Get(Keys.Of(Space.PendingChanges)));
        buffer.Changes.AddStored(run.State.Live.Get(Keys.Of(Space.ChangesInRevision)));
    }

    public StreamPosition Start { get; }

    /// <returns>The state for a checkpoint, and nothing for any other input.</returns>
    public IEnumerable<AppliedState> Apply(Input input)
    {
        if (input is Reposition reposition)
        {
            MoveTo(reposition.Offsets);
            lost.AddRange(reposition.Lost);
        }
        else if (input is DecodedMessages batch)
        {
            Apply(batch);
        }

        run.Report(new MessagesApplied(new Dictionary<TopicPartition, long>(nextOffsets)));
        return input is Checkpoint checkpoint ? [Cut(checkpoint)] : [];
    }

    public void Dispose() => buffer.Dispose();

    private void Apply(DecodedMessages batch)
    {
        foreach ((TopicPartition partition, long offset, Effect effect) in batch.Messages)
        {
            counts[partition.Topic] = counts[partition.Topic].Add(buffer.Apply(partition, offset, effect));
            nextOffsets[partition] = offset + 1;
            if (buffer.IsFull)
            {
                Save(durably: false);
            }
        }

        MoveTo(batch.Offsets);
    }

    private void MoveTo(IReadOnlyList<PartitionOffset> offsets)
    {
        partitions = offsets;
        nextOffsets = offsets.ToDictionary(offset => offset.Key(), offset => offset.NextOffset);
    }

    private AppliedState Cut(Checkpoint checkpoint)
    {
        Changes changes = buffer.Changes;
        changes.Units.UnionWith(aggregator.OutdatedUnits());
        StreamPosition position = Save(durably: true);

        run.Begin(CommitStep.Aggregate);
        changes.Units.UnionWith(aggregator.Aggregate(changes.Units));
        run.State.Write(batch => batch.Put(Keys.Of(Space.ChangesInRevision), changes.ToBytes()).Delete(Keys.Of(Space.PendingChanges)));
        buffer.Changes = new Changes();
        return new AppliedState(run.State.Snapshot(), position, changes, checkpoint);
    }

    private StreamPosition Save(bool durably)
    {
        run.Begin(CommitStep.SaveState);
        PartitionOffset[] offsets = [.. partitions.Select(partition => partition with { NextOffset = nextOffsets[partition.Key()] })];
        var position = new StreamPosition(offsets, new Dictionary<Topic, RecordCounts>(counts), buffer.Ties, [.. lost]);
        buffer.Write(StoredJson.ToBytes(position), durably);
        return position;
    }
}
