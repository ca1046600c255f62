using StreamCarbon.Contracts.Geography;
using StreamCarbon.Pipeline.Accounts;
using StreamCarbon.Pipeline.Applying;
using StreamCarbon.Pipeline.Bookkeeping;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Pipeline.Training;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Revising;

/// <summary>A commit in the making.</summary>
/// <param name="Basis">The commit whose files it keeps where it has no new ones. Null makes every file anew.</param>
/// <param name="Prepared">What was written beside the flow, for a new model. A tile revised now overrides it.</param>
internal sealed record Revision(
    AppliedState State,
    Commit? Basis,
    TileScope Scope,
    SampleStatus Samples,
    AccountStatus? Account,
    IReadOnlyCollection<TileOutput> Prepared)
{
    /// <summary>Null until the bookkeeping stage has run, and if it is off.</summary>
    public Books? Books { get; init; }

    /// <summary>Where the last commit's partial results are. Null if none of them can be used.</summary>
    public StateView? Stored => Basis is null ? null : State.View;
}

/// <summary>What all the tiles of a revision are computed from.</summary>
/// <param name="ClearUntil">Years after <paramref name="LastYear"/>, up to this one, had rows and must lose them.</param>
internal sealed record TileScope(StateView View, ActiveModel? Model, int LastYear, int ClearUntil, Accountant? Accountant);

/// <summary>What must be done again in one tile.</summary>
/// <param name="RemapFrom">From this year on, any stock may have changed. Null if only disturbance has.</param>
internal sealed record TileWork(Tile Tile, int[] SampleYears, int[] DisturbanceYears, int? RemapFrom)
{
    /// <summary>Whether its part of the account is made again.</summary>
    public bool AffectsAccount { get; init; }

    public bool AffectsCarbon => RemapFrom is not null || DisturbanceYears.Length > 0;
}

/// <summary>One tile of a revision on its way through the graph. After the last tile comes a part with none.</summary>
internal sealed record Part<T>(Revision Revision, T? Tile)
    where T : class
{
    public Part<TNext> Then<TNext>(Func<TileScope, T, TNext> step)
        where TNext : class => new(Revision, Tile is null ? null : step(Revision.Scope, Tile));
}
