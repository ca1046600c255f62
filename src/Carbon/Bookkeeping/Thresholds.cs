using System.Runtime.InteropServices;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.LandUse;

namespace StreamCarbon.Carbon.Bookkeeping;

/// <summary>The two ways to tell an assimilated density that is too high to be true (Bultan et al. 2022, "Thresholds").</summary>
public enum ThresholdVariant
{
    Uniform,
    Percentile,
}

/// <summary>The density from which each slot's values are replaced. Slots are numbered as in <see cref="LandBook.Slots"/>.</summary>
public sealed class Thresholds
{
    /// <summary>Percentiles are counted in steps of 0.01 MgC/ha, so that neither the cells' order nor their number matters.</summary>
    private const int BinsPerMgcHa = 100;

    private readonly double uniformMgcHa;
    private readonly double[] percentileMgcHa;

    /// <param name="fitted">What <see cref="Fit"/> gave. A slot that it lacks has only the uniform threshold.</param>
    public Thresholds(BookkeepingSettings settings, BookkeepingParameters parameters, IReadOnlyDictionary<string, double>? fitted)
    {
        uniformMgcHa = settings.Thresholds ? settings.MaxMgcHa : double.PositiveInfinity;
        percentileMgcHa =
        [
            .. from slot in Enumerable.Range(0, 2 * parameters.Pfts.Count)
               select Math.Min(uniformMgcHa, fitted?.GetValueOrDefault(NameOf(slot, parameters), uniformMgcHa) ?? uniformMgcHa),
        ];
    }

    /// <summary>
    /// For each PFT and cover, the first step above the percentile of its densities that are under the uniform threshold.
    /// </summary>
    public static SortedDictionary<string, double> Fit(
        IEnumerable<CellDensities> cells, BookkeepingSettings settings, BookkeepingParameters parameters)
    {
        Dictionary<int, long[]> histograms = [];
        foreach ((int slot, double mgcHa) in cells.SelectMany(cell => cell.All()).Where(density => density.MgcHa < settings.MaxMgcHa))
        {
            long[] counts = CollectionsMarshal.GetValueRefOrAddDefault(histograms, slot, out _) ??=
                new long[(int)(settings.MaxMgcHa * BinsPerMgcHa) + 1];
            counts[(int)(mgcHa * BinsPerMgcHa)]++;
        }

        double LimitOf(long[] counts)
        {
            double left = counts.Sum() * settings.Percentile / 100;
            return (Array.FindIndex(counts, count => (left -= count) <= 0) + 1.0) / BinsPerMgcHa;
        }

        return new(histograms.ToDictionary(slot => NameOf(slot.Key, parameters), slot => LimitOf(slot.Value)), StringComparer.Ordinal);
    }

    public double LimitMgcHa(ThresholdVariant variant, int slot) => variant == ThresholdVariant.Uniform
        ? uniformMgcHa
        : percentileMgcHa[slot];

    /// <summary>Whether either variant replaces any of its values, so that it depends on its neighbours.</summary>
    public bool Excludes(CellDensities cell) => cell.All().Any(density => density.MgcHa >= percentileMgcHa[density.Slot]);

    private static string NameOf(int slot, BookkeepingParameters parameters) =>
        $"{parameters.Pfts[slot / 2].Name}.{LandUseNames.Covers[slot % 2]}";
}
