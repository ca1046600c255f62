namespace StreamCarbon.Sinks.Commits;

/// <summary>The account's references and model, as a commit gives them.</summary>
/// <param name="References">Remeasured cells that a model trained now would learn from.</param>
/// <param name="Waiting">Remeasured cells that have no covariate.</param>
/// <param name="Sources">The static layers, and those of both ends, that such a model would be given.</param>
public sealed record AccountStatus(string Period, int References, int Waiting, int Sources)
{
    /// <summary>Null until there are enough references.</summary>
    public ChangeModelRecord? Model { get; init; }

    /// <summary>Where the settings do not fit the layers.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Whether the sources differ from the model's.</summary>
    public bool SourcesChanged { get; init; }

    /// <summary>References added, changed or withdrawn since training, over those trained on.</summary>
    public double ChangedShare { get; init; }
}

/// <summary>The pedigree of an account's model, which is in the history under its id. Its scores are of change in biomass.</summary>
public sealed record ChangeModelRecord : IPedigree
{
    public required string Id { get; init; }

    public required RetrainReason Reason { get; init; }

    public required DateTimeOffset TrainedAt { get; init; }

    public required string Settings { get; init; }

    public required IReadOnlyList<PartitionOffset> Offsets { get; init; }

    public required int References { get; init; }

    public required HeldOutScores RandomFolds { get; init; }

    /// <summary>Null if the references lie in too few blocks.</summary>
    public required HeldOutScores? SpatialBlocks { get; init; }
}
