using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline;

/// <summary>What a run tells its observer, from which logs, progress bars and metrics are made.</summary>
public abstract record RunEvent;

/// <summary>The project is locked, and the run goes on from this commit.</summary>
public sealed record Opened(Commit? Head) : RunEvent;

public sealed record TopicsDescribed(IReadOnlyList<PartitionExtent> Extents) : RunEvent;

/// <summary>The state has taken in the messages before these offsets.</summary>
public sealed record MessagesApplied(IReadOnlyDictionary<TopicPartition, long> NextOffsets) : RunEvent;

public sealed record BrokerUnreachable(string Cause) : RunEvent;

public sealed record TrainingStarted(RetrainReason Reason, int Samples, bool BesideTheFlow) : RunEvent;

public sealed record AccountTrainingStarted(RetrainReason Reason, int References) : RunEvent;

/// <summary>The held-out tests are done, and the model itself is about to be fitted.</summary>
public sealed record Validated : RunEvent;

/// <summary>Whether it gave a model or was stopped.</summary>
public sealed record TrainingEnded : RunEvent;

public sealed record TilesPlanned(int Count) : RunEvent;

/// <summary>So many tiles of the bookkeeping grid follow those that were planned.</summary>
public sealed record BooksPlanned(int Count) : RunEvent;

/// <summary>The model was run on a tile's year, because no prediction from the same covariates was at hand.</summary>
/// <param name="Undefined">Cells for which it has no value.</param>
public sealed record Predicted(Tile Tile, int Year, int Undefined) : RunEvent;

public sealed record TileRevised : RunEvent;

public sealed record StepStarted(CommitStep Step) : RunEvent;

/// <param name="Took">From the moment that the reading was cut off for it.</param>
public sealed record Committed(Commit? Before, Commit Commit, int FilesChanged, TimeSpan Took) : RunEvent;

public sealed record Notice(string Message, bool IsWarning = false) : RunEvent;

/// <summary>The steps of a commit that write to disk, in order. A failure at any of them is mended by the next run.</summary>
public enum CommitStep
{
    SaveState,
    Aggregate,
    WriteTile,
    WriteTotals,
    WriteModel,
    WriteManifests,

    /// <summary>The one that publishes.</summary>
    WriteCommit,
    SettleState,
    CopyTables,
    WriteDeltaLog,
    SendUpdate,
}
