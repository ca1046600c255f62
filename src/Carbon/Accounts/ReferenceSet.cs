using MathNet.Numerics.Statistics;
using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Learning;

namespace StreamCarbon.Carbon.Accounts;

/// <summary>A remeasured cell beside its covariates.</summary>
public sealed record Reference(Remeasurement Measured, PeriodCell Cell)
{
    /// <summary>Changes when anything that a model learns from does. Processors differ in the bits of NaN, so it has its own.</summary>
    internal ulong Digest() => Cell.Values.Select(value => (double)value)
        .Concat([Measured.OpeningMgHa, Measured.ChangeMgHa, Measured.Variance, Cell.SuppliedMgHa, Cell.SuppliedSdMgHa, .. Cell.Class])
        .Aggregate(0UL, (digest, value) => SeededRandom.Derive(digest, double.IsNaN(value) ? -1 : BitConverter.DoubleToInt64Bits(value)));
}

/// <summary>The references in the order of their cells, so that the order in which they arrived leaves no trace.</summary>
public sealed class ReferenceSet
{
    public ReferenceSet(ChangeSource[] sources, IReadOnlyList<Reference> all)
    {
        Sources = sources;
        Rows =
        [
            .. all.Where(reference => !reference.Cell.Values.All(float.IsNaN))
                .OrderBy(reference => (reference.Cell.Cell.Row, reference.Cell.Cell.Column)),
        ];
        Waiting = all.Count - Rows.Length;
        Digests = Array.ConvertAll(Rows, row => new SampleDigest(row.Cell.Cell, Year: 0, row.Digest()));
    }

    public ChangeSource[] Sources { get; }

    public int Count => Rows.Length;

    /// <summary>Remeasured cells that have no covariate yet.</summary>
    public int Waiting { get; }

    /// <summary>From <see cref="LayerDoubts"/>.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    internal Reference[] Rows { get; }

    internal SampleDigest[] Digests { get; }

    /// <summary>
    /// Inverse variances. One that is not known is taken for the median. None counts as less than the tenth percentile, since bare
    /// ground can have an SD of nearly nothing, and would take all the weight.
    /// </summary>
    internal double[] Weights()
    {
        double[] known = [.. Rows.Select(row => row.Measured.Variance).Where(variance => variance > 0).DefaultIfEmpty(1)];
        (double least, double median) = (known.Percentile(10), known.Median());
        return Array.ConvertAll(
            Rows, row => median / Math.Max(least, double.IsNaN(row.Measured.Variance) ? median : row.Measured.Variance));
    }
}
