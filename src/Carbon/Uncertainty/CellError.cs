using System.Numerics.Tensors;
using StreamCarbon.Carbon.Fluxes;
using StreamCarbon.Carbon.Stocks;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Uncertainty;

/// <summary>The error of a cell's latest stock, in MgC. It starts at zero.</summary>
public sealed class StockError(ErrorModel model)
{
    /// <summary>
    /// What each source that all cells and years share does to it: first the model's replicates, and then the emission factors.
    /// Sums and differences of stocks have the sums and differences of these, and the squares add up to a variance.
    /// </summary>
    public double[] Shared { get; } = new double[model.Sources];

    /// <summary>The cell's own part.</summary>
    public double ResidualSd { get; internal set; }
}

/// <summary>
/// The errors of all that is known of a cell in one year, worked out beside the <see cref="CellLedger"/>. One instance serves
/// cell after cell, and describes the last that was given to <see cref="Advance"/>.
/// </summary>
public sealed class CellError(ErrorModel model, LiveCarbon carbon, double factorSdShare)
{
    // What each replicate does to last year's stock, and to this year's mapped one.
    private readonly double[] previous = new double[model.Replicates];
    private readonly double[] mapped = new double[model.Replicates];
    private readonly float[] departures = new float[model.Replicates];

    // What one SD of each emission factor does, this year and through last year's stock.
    private readonly PerMeasure[] byFactor = new PerMeasure[Sensitivity.Factors];

    private PerMeasure toPrevious;
    private PerMeasure toMapped;
    private PerMeasure modelSds;
    private PerMeasure factorSds;
    private PerMeasure residualSds;

    // The cell's carbon for each Mg/ha above ground, and for each that the model maps. They differ if it maps the roots too.
    private double mgcPerAgb;
    private double mgcPerMgHa;

    public Spread AgbSpread => SpreadOf(Measure.Carbon) * (mgcPerAgb > 0 ? 1 / mgcPerAgb : 0);

    internal PerMeasure ResidualSds => residualSds;

    /// <summary>With the noise of having few trees still in them.</summary>
    internal PerMeasure ReplicateVariances { get; private set; }

    public Spread SpreadOf(Measure measure) => new(residualSds[measure], modelSds[measure], factorSds[measure]);

    public FluxSpreads FluxSpreads()
    {
        FluxSpreads spreads = default;
        for (Measure measure = Measure.Clearing; measure <= Measure.Net; measure++)
        {
            spreads[(int)measure] = SpreadOf(measure);
        }

        return spreads;
    }

    /// <param name="stock">Last year's, which becomes this year's.</param>
    /// <param name="departuresMgHa">Of this year's replicates. Empty in a carried year.</param>
    public void Advance(StockError stock, CellYear? before, CellYear now, ReadOnlySpan<Half> departuresMgHa)
    {
        var sensitivity = new Sensitivity(before, now);
        toPrevious = sensitivity.ToPrevious;
        toMapped = sensitivity.ToMapped;
        mgcPerAgb = now.Stock.AreaHa * carbon.CarbonPerAgb(now);
        mgcPerMgHa = now.Mapped.IncludesRoots ? now.Stock.AreaHa * carbon.DensityMgcHa(1, 0) : mgcPerAgb;

        double departureSquares = FollowReplicates(stock.Shared.AsSpan(0, mapped.Length), departuresMgHa);
        FollowFactors(stock.Shared.AsSpan(mapped.Length), sensitivity);

        double modelVariance = model.SignalShare * departureSquares;
        double mappedSd = departuresMgHa.IsEmpty ? 0 : mgcPerMgHa * Math.Sqrt(model.ResidualVariance(now.Mapped, modelVariance));
        double correlation = model.CorrelationOver(before?.YearsSinceMapped + 1 ?? 0);
        PerMeasure old = stock.ResidualSd * toPrevious;
        PerMeasure fresh = mappedSd * toMapped;
        residualSds = ((old * old) + (2 * correlation * old * fresh) + (fresh * fresh)).NotBelowZero().Sqrt();
        stock.ResidualSd = residualSds[Measure.Carbon];
    }

    /// <summary>Adds what each shared source does to each measure.</summary>
    internal void AddShared(double weight, Span<PerMeasure> sums)
    {
        PerMeasure old = weight * toPrevious;
        PerMeasure fresh = weight * toMapped;
        for (int replicate = 0; replicate < mapped.Length; replicate++)
        {
            sums[replicate] += (previous[replicate] * old) + (mapped[replicate] * fresh);
        }

        for (int factor = 0; factor < byFactor.Length; factor++)
        {
            sums[mapped.Length + factor] += weight * byFactor[factor];
        }
    }

    /// <returns>The sum of the departures' squares.</returns>
    private double FollowReplicates(Span<double> stock, ReadOnlySpan<Half> departuresMgHa)
    {
        if (departuresMgHa.IsEmpty)
        {
            Array.Clear(departures);
        }
        else
        {
            TensorPrimitives.ConvertToSingle(departuresMgHa, departures);
        }

        (double scale, double kept, double taken) = (mgcPerMgHa, toPrevious[Measure.Carbon], toMapped[Measure.Carbon]);
        (double oldSquares, double products, double squares) = (0, 0, 0);
        for (int replicate = 0; replicate < stock.Length; replicate++)
        {
            double departure = departures[replicate];
            double old = previous[replicate] = stock[replicate];
            double fresh = mapped[replicate] = scale * departure;
            stock[replicate] = (kept * old) + (taken * fresh);
            oldSquares += old * old;
            products += old * departure;
            squares += departure * departure;
        }

        ReplicateVariances = (
            (oldSquares * toPrevious * toPrevious)
            + (2 * scale * products * toPrevious * toMapped)
            + (scale * scale * squares * toMapped * toMapped)).NotBelowZero();
        modelSds = (model.SignalShare * ReplicateVariances).Sqrt();
        return squares;
    }

    private void FollowFactors(Span<double> stock, in Sensitivity sensitivity)
    {
        PerMeasure variances = default;
        for (int factor = 0; factor < byFactor.Length; factor++)
        {
            PerMeasure effects = byFactor[factor] = (stock[factor] * toPrevious) + sensitivity.ToFactor(factor, factorSdShare);
            stock[factor] = effects[Measure.Carbon];
            variances += effects * effects;
        }

        factorSds = variances.Sqrt();
    }
}
