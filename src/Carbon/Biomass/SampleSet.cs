using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Carbon.Biomass;

/// <summary>Names one training sample, with a digest of its label and covariates that shows when it has changed.</summary>
public readonly record struct SampleDigest(Cell Cell, long Year, ulong Digest)
{
    /// <summary>Samples added, changed or withdrawn, over those that there were.</summary>
    internal static double ChangedShare(SampleDigest[] before, SampleDigest[] now)
    {
        var differing = new HashSet<SampleDigest>(before);
        differing.SymmetricExceptWith(now);
        return (double)differing.DistinctBy(sample => (sample.Cell, sample.Year)).Count() / Math.Max(1, before.Length);
    }
}

/// <summary>What a model that was trained now would learn from.</summary>
public abstract class SampleSet(LayerSet layers)
{
    public LayerSet Layers => layers;

    public int Count => Digests.Length;

    /// <summary>Samples left out until their covariates arrive.</summary>
    public int Waiting { get; private protected init; }

    internal SampleDigest[] Digests { get; private protected init; } = [];
}
