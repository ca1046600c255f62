using StreamCarbon.Carbon.Fluxes;
using StreamCarbon.Carbon.Stocks;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Uncertainty;

/// <summary>The error of one stock, in MgC.</summary>
/// <param name="Shared">
/// What each source that all cells and years share does to it: first the model's replicates, and then the emission factors.
/// Sums and differences of stocks have the sums and differences of these, and the squares add up to a variance.
/// </param>
/// <param name="ResidualSd">The cell's own part.</param>
public sealed record StockError(double[] Shared, double ResidualSd);

/// <summary>The errors of all that is known of a cell in one year.</summary>
public sealed class CellError
{
    private readonly Sensitivity[] sensitivities;
    private readonly StockError previous;
    private readonly StockError mapped;
    private readonly double mgcPerMgHa;

    /// <param name="correlation">Of the two stocks' residuals.</param>
    /// <param name="signalShare">Of the replicates' variance.</param>
    private CellError(
        Sensitivity[] sensitivities, StockError previous, StockError mapped, double correlation, double signalShare, double mgcPerMgHa)
    {
        this.sensitivities = sensitivities;
        this.previous = previous;
        this.mapped = mapped;
        this.mgcPerMgHa = mgcPerMgHa;

        int replicates = mapped.Shared.Length - Sensitivity.Factors;
        double Product(StockError one, StockError other) => Dot(one.Shared.AsSpan(0, replicates), other.Shared);
        (double before, double both, double after) = (Product(previous, previous), Product(previous, mapped), Product(mapped, mapped));
        Spreads = new Spread[Totals.Uncertain];
        ReplicateVariances = new double[Totals.Uncertain];
        foreach ((int index, Sensitivity of) in sensitivities.Index())
        {
            (double old, double fresh) = (of.Previous * previous.ResidualSd, of.Mapped * mapped.ResidualSd);
            ReadOnlySpan<double> inherited = previous.Shared.AsSpan(replicates);
            ReadOnlySpan<double> factors =
                [
                    (of.Previous * inherited[0]) + of.ClearingMgc,
                    (of.Previous * inherited[1]) + of.FireMgc,
                    (of.Previous * inherited[2]) + of.DegradationMgc,
                ];
            ReplicateVariances[index] =
                Math.Max(0, (of.Previous * of.Previous * before) + (2 * of.Previous * of.Mapped * both) + (of.Mapped * of.Mapped * after));
            Spreads[index] = new Spread(
                Math.Sqrt(Math.Max(0, (old * old) + (2 * correlation * old * fresh) + (fresh * fresh))),
                Math.Sqrt(signalShare * ReplicateVariances[index]),
                Math.Sqrt(Dot(factors, factors)));
        }

        Stock = new StockError(new double[mapped.Shared.Length], Spreads[(int)Measure.Carbon].Residual);
        AddShared(Measure.Carbon, 1, Stock.Shared);
    }

    /// <summary>By <see cref="Measure"/>.</summary>
    public Spread[] Spreads { get; }

    public StockError Stock { get; }

    public Spread AgbSpread => Spreads[(int)Measure.Carbon] * (mgcPerMgHa > 0 ? 1 / mgcPerMgHa : 0);

    /// <summary>With the noise of having few trees still in them.</summary>
    internal double[] ReplicateVariances { get; }

    internal static double Dot(ReadOnlySpan<double> one, ReadOnlySpan<double> other)
    {
        double sum = 0;
        for (int index = 0; index < one.Length; index++)
        {
            sum += one[index] * other[index];
        }

        return sum;
    }

    /// <summary>Adds what each shared source does to a measure.</summary>
    internal void AddShared(Measure measure, double weight, Span<double> sums)
    {
        Sensitivity of = weight * sensitivities[(int)measure];
        if (of == default)
        {
            return;
        }

        for (int source = 0; source < sums.Length; source++)
        {
            sums[source] += (of.Previous * previous.Shared[source]) + (of.Mapped * mapped.Shared[source]);
        }

        sums[^3] += of.ClearingMgc;
        sums[^2] += of.FireMgc;
        sums[^1] += of.DegradationMgc;
    }

    /// <summary>Takes a cell's errors from one year to the next, beside the <see cref="CellLedger"/>.</summary>
    public sealed class Ledger(ErrorModel model, LiveCarbon carbon, double factorSdShare)
    {
        private readonly StockError none = new(new double[model.Replicates.Replicates + Sensitivity.Factors], 0);

        /// <param name="departuresMgHa">Of this year's replicates. Empty in a carried year.</param>
        public CellError Advance(CellYear? before, CellError? errorBefore, CellYear now, ReadOnlySpan<Half> departuresMgHa)
        {
            double mgcPerMgHa = now.Stock.AreaHa * carbon.CarbonPerAgb(now.Mapped.AgbMgHa, now.Mapped.Biome);
            return new CellError(
                Sensitivity.Of(before, now, factorSdShare),
                errorBefore?.Stock ?? none,
                departuresMgHa.IsEmpty ? none : MappedError(now.Mapped.AgbMgHa, departuresMgHa, mgcPerMgHa),
                Math.Pow(model.YearCorrelation, before?.YearsSinceMapped + 1 ?? 0),
                model.Replicates.SignalShare,
                mgcPerMgHa);
        }

        private StockError MappedError(double agbMgHa, ReadOnlySpan<Half> departuresMgHa, double mgcPerMgHa)
        {
            double[] shared = new double[none.Shared.Length];
            double squares = 0;
            for (int replicate = 0; replicate < departuresMgHa.Length; replicate++)
            {
                double departure = (double)departuresMgHa[replicate];
                shared[replicate] = mgcPerMgHa * departure;
                squares += departure * departure;
            }

            return new StockError(shared, mgcPerMgHa * Math.Sqrt(model.ResidualVariance(agbMgHa, model.Replicates.SignalShare * squares)));
        }
    }
}
