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
/// and only between messages, so after a crash every message, and every row of a batch, is applied exactly once.
/// </summary>
internal sealed class Applier : IDisposable
{
    private readonly RunContext run;
    private readonly StateBuffer buffer;
    private readonly Aggregator aggregator;
    private readonly List<LostRange> lost;
    private IReadOnlyList<PartitionOffset> partitions;
    private Dictionary<TopicPartition, long> nextOffsets;

    public Applier(RunContext run)
    {
        this.run = run;
        Start = run.State.Live.Get(Keys.Of(Space.Position)) is byte[] json
            ? StoredJson.FromBytes<StreamPosition>(json)
            : StreamPosition.Start;
        lost = [.. Start.Lost];
        partitions = Start.Offsets;
        nextOffsets = Start.NextOffsets();
        aggregator = new Aggregator(run);

        // Changes that were in a revision when the last run ended never reached a commit, or never heard that they had.
        buffer = new StateBuffer(run.State, run.Region.CellsPerTile, Start);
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
        DecodedMessage before = default;
        for (int index = 0; index < batch.Messages.Length; before = batch.Messages[index++])
        {
            DecodedMessage message = batch.Messages[index];
            buffer.Apply(message.Partition.Topic, batch.Records[before.RecordsEnd..message.RecordsEnd]);
            for (int effect = before.EffectsEnd; effect < message.EffectsEnd; effect++)
            {
                buffer.Apply(message.Partition, batch.Effects[effect]);
            }

            if (buffer.IsFull)
            {
                MovePast(batch.Messages.AsSpan(..(index + 1)));
                Save(durably: false);
            }
        }

        MoveTo(batch.Offsets);
    }

    private void MovePast(ReadOnlySpan<DecodedMessage> messages)
    {
        foreach (DecodedMessage message in messages)
        {
            nextOffsets[message.Partition] = message.Offset + 1;
        }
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
        var position = new StreamPosition(offsets, buffer.Counts, buffer.Ties, [.. lost]);
        buffer.Write(StoredJson.ToBytes(position), durably);
        return position;
    }
}
