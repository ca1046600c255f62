namespace StreamCarbon.Learning.Forests;

public sealed record ForestOptions
{
    public int Trees { get; init; } = 100;

    /// <summary>A node with this many distinct rows, or fewer, is not split.</summary>
    public int LeafRows { get; init; } = 5;

    /// <summary>The share of the features that each split tries, rounded to at least one feature.</summary>
    public double FeatureShare { get; init; } = 1.0 / 3;

    /// <summary>
    /// Whether a row's weight is its chance of being drawn, as in ranger. Otherwise it weighs in each mean, and a row of little weight
    /// can still have a leaf to itself.
    /// </summary>
    public bool DrawsByWeight { get; init; }

    public ulong Seed { get; init; }

    /// <summary>The forest is the same for any number.</summary>
    public int Threads { get; init; } = 1;

    public CancellationToken Cancellation { get; init; }

    internal ForestOptions Reseed(long index) => this with { Seed = SeededRandom.Derive(Seed, index) };
}
