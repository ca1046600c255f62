using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline;

public sealed record RunOptions
{
    /// <summary>Keeps reading until stopped, instead of ending at the topics' present end.</summary>
    public bool Follow { get; init; }

    public bool Retrain { get; init; }

    /// <summary>Goes on without messages that the topics no longer hold.</summary>
    public bool AcceptLoss { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Called from any of the pipeline's threads, which waits for it.</summary>
    public Action<RunEvent> Observer { get; init; } = _ => { };

    /// <summary>For a replay: the commit being reproduced, whose topics must be the ones that are read.</summary>
    internal Commit? Original { get; init; }

    /// <summary>For a replay: where to stop reading. No trigger fires in such a run.</summary>
    internal IReadOnlyList<PartitionOffset>? Until { get; init; }

    /// <summary>For a replay: what <see cref="Retrain"/> trains, since a commit's two models can date from different offsets.</summary>
    internal Fitted Retrained { get; init; } = Fitted.Biomass | Fitted.Change;

    /// <summary>For a counterfactual: another project's model, and where it is kept.</summary>
    internal (ModelRecord Record, OutputFolder Folder)? Borrowed { get; init; }

    internal bool Retrains(Fitted model) => Retrain && Retrained.HasFlag(model);
}

[Flags]
internal enum Fitted
{
    None = 0,
    Biomass = 1,

    /// <summary>That of the account.</summary>
    Change = 2,
}
