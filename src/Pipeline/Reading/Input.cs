using StreamCarbon.Ingest.Transports;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Reading;

/// <summary>What flows from the reader to the state, strictly in order.</summary>
internal abstract record Input;

/// <param name="Offsets">Where every partition stands after the batch.</param>
internal sealed record RawMessages(MessageBatch Batch, IReadOnlyList<PartitionOffset> Offsets) : Input;

/// <summary>The partitions have changed: there are new ones, or reading goes on after a loss.</summary>
internal sealed record Reposition(IReadOnlyList<PartitionOffset> Offsets, IReadOnlyList<LostRange> Lost) : Input;

/// <summary>Everything before this is to be committed together.</summary>
/// <param name="Timestamp">From <see cref="TimeProvider.GetTimestamp"/>.</param>
internal sealed record Checkpoint(long Timestamp) : Input;
