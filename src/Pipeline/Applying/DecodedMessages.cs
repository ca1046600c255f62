using StreamCarbon.Contracts.Records;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Pipeline.Reading;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Applying;

/// <summary>The effects of messages on the state, as far as they can be worked out without the state.</summary>
/// <param name="Records">
/// Those that have an id, packed, since an object for each would keep the garbage collector busy: an <see cref="Outcome"/>,
/// a piece with the id, and a piece with the <see cref="RecordVersion"/>. The outcome is final unless it is
/// <see cref="Outcome.Accepted"/>. A filtered record still replaces the earlier ones of its id: it has moved out of the project.
/// </param>
/// <param name="Effects">All the others.</param>
internal sealed record DecodedMessages(
    DecodedMessage[] Messages, ReadOnlyMemory<byte> Records, IReadOnlyList<Effect> Effects, IReadOnlyList<PartitionOffset> Offsets) : Input;

/// <summary>A message's records and effects start where those of the one before end.</summary>
internal readonly record struct DecodedMessage(TopicPartition Partition, long Offset, int RecordsEnd, int EffectsEnd);

internal abstract record Effect;

internal sealed record FilteredEffect(Outcome Outcome, int Records) : Effect;

/// <param name="Cell">Its place in the tile.</param>
internal sealed record CovariateEffect(Unit Unit, int Cell, CovariateChange Change) : Effect;

/// <param name="Cells">The place in the tile of each row's cell.</param>
internal sealed record CovariateRowsEffect(Unit Unit, ReadOnlyMemory<int> Cells, CovariateRows Rows) : Effect;

/// <param name="Row">In a batch, from 1. It is 0 for a whole message.</param>
internal sealed record RejectEffect(Reject Reject, int Row) : Effect;
