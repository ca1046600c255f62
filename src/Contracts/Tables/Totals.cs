using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamCarbon.Contracts.Tables;

/// <summary>What is summed over cells, in MgC or in ha. Those before <see cref="Area"/> have an SD.</summary>
public enum Measure
{
    Carbon,
    Clearing,
    FireForest,
    FireNonForest,
    Degradation,
    Emission,
    Removal,
    Net,
    ForestCarbon,
    NonForestCarbon,
    ForestEmission,
    ForestRemoval,
    NonForestRemoval,
    ForestNet,
    NonForestNet,

    /// <summary>Of the cells that have a stock.</summary>
    Area,
    ForestArea,
    CarriedArea,
    AfterCarriedArea,
    GapFilledArea,
    ExtensionArea,

    // Of the cells for which something is known. Where one of these is zero, the sums that it governs are unknown.
    FluxArea,
    RemovalArea,
    CoverArea,
    AdjustedArea,

    Cleared,
    Burned,
    Degraded,
    ExtendedDegraded,
    Capped,

    /// <summary>Disturbed in cells with no stock the year before, for which no emission can be given.</summary>
    Unaccounted,

    // The intact forest above each threshold, and what its growth rate changes in the removal.
    IntactLowArea,
    IntactLowAdjustment,
    IntactHighArea,
    IntactHighAdjustment,
    IntactNoRateArea,
}

/// <summary>Sums over cells for one year. Tiles make partial totals, which are added in the order of the tiles.</summary>
public struct Totals
{
    /// <summary>How many measures have an SD.</summary>
    public const int Uncertain = (int)Measure.Area;

    /// <summary>Rounded up to whole runs of four, which are added at once.</summary>
    private const int Count = ((int)Measure.IntactNoRateArea + 4) / 4 * 4;

    private Sums sums;

    public double this[Measure measure]
    {
        readonly get => sums[(int)measure];
        set => sums[(int)measure] = value;
    }

    /// <summary>The sum, or null if no cell gave one.</summary>
    public readonly double? Known(Measure measure)
    {
        bool hasItsCells = measure switch
        {
            Measure.Removal or Measure.ForestRemoval or Measure.NonForestRemoval => this[Measure.RemovalArea] > 0,
            (>= Measure.Clearing and <= Measure.Net) or (>= Measure.ForestEmission and <= Measure.NonForestNet) =>
                this[Measure.FluxArea] > 0,
            Measure.IntactNoRateArea => this[Measure.AdjustedArea] + this[measure] > 0,
            >= Measure.IntactLowArea => this[Measure.AdjustedArea] > 0,
            _ => true,
        };
        bool needsCover = measure is (>= Measure.ForestCarbon and <= Measure.NonForestNet) or Measure.ForestArea;
        return hasItsCells && (!needsCover || this[Measure.CoverArea] > 0) ? this[measure] : null;
    }

    public void Add(in Totals other, double weight = 1)
    {
        Span<Vector256<double>> runs = MemoryMarshal.Cast<double, Vector256<double>>((Span<double>)sums);
        ReadOnlySpan<Vector256<double>> otherRuns = MemoryMarshal.Cast<double, Vector256<double>>(other.sums);
        for (int run = 0; run < runs.Length; run++)
        {
            runs[run] += weight * otherRuns[run];
        }
    }

    [InlineArray(Count)]
    private struct Sums
    {
        private double first;
    }
}

/// <summary>A standard deviation by its sources, which are independent of each other.</summary>
/// <param name="Residual">What the covariates cannot explain.</param>
/// <param name="Model">From the model having learned on one sample and not another.</param>
/// <param name="Factor">From the emission factors.</param>
public readonly record struct Spread(double Residual, double Model, double Factor)
{
    public double Total => Math.Sqrt((Residual * Residual) + (Model * Model) + (Factor * Factor));

    public static Spread operator *(Spread spread, double scale) =>
        new(spread.Residual * scale, spread.Model * scale, spread.Factor * scale);
}

/// <param name="Spreads">By <see cref="Measure"/>. Null if the model cannot give them.</param>
public sealed record ZoneTotals(string Zone, Totals Totals, Spread[]? Spreads)
{
    /// <summary>The zone that is the whole project.</summary>
    public const string All = "all";

    public Spread? SpreadOf(Measure measure) => Totals.Known(measure) is null ? null : Spreads?[(int)measure];
}
