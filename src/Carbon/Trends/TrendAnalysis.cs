using MathNet.Numerics.Statistics;
using StreamCarbon.Carbon.Fluxes;
using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Carbon.Zones;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Learning.Series;

namespace StreamCarbon.Carbon.Trends;

/// <summary>A mapped year of a cell or a zone.</summary>
/// <param name="Fluxes">Null unless the year before was mapped too.</param>
public readonly record struct MappedStep(
    int Year, double CarbonMgc, StockError? Error, (double Net, double Emission, double Removal)? Fluxes)
{
    /// <returns>Null for a carried year, which says nothing of a trend: it is last year's stock less a loss.</returns>
    public static MappedStep? Of(int year, CellYear cell, CellError? error) => cell.Stock.Basis == Basis.Carried
        ? null
        : new MappedStep(
            year,
            cell.Stock.CarbonMgc,
            error?.Stock,
            cell.Flux is { AfterCarried: false, RemovalMgc: double removal } flux ? (flux.NetMgc, flux.Emission.TotalMgc, removal) : null);
}

/// <summary>Trends and interannual variability (Xu et al. 2021, Figs. 1, 2 and 5).</summary>
public sealed class TrendAnalysis(TrendSettings settings, ErrorModel? errors)
{
    /// <summary>A line through fewer leaves nothing to vary.</summary>
    private const int LeastFluxYears = 3;

    public Trend OfCell(IReadOnlyList<MappedStep> steps) => Analyse(steps, errors?.Replicates.SignalShare ?? 1);

    /// <summary>
    /// The series is chained back from the last mapped stock through the net fluxes, so cells that join the map do not pass for growth.
    /// </summary>
    /// <param name="years">Consecutive.</param>
    public Trend OfZone(IReadOnlyList<(int Year, ZoneYear Zone)> years)
    {
        bool IsSmall(Totals totals, Measure area) => totals[area] <= settings.MaxCarriedShare * totals[Measure.Area];

        (int Year, ZoneYear Zone)[] backward = [.. years.Reverse().SkipWhile(year => !IsSmall(year.Zone.Totals, Measure.CarriedArea))];
        if (backward is not [(_, ZoneYear last), ..])
        {
            return Analyse([], signalShare: 1);
        }

        var steps = new List<MappedStep>();
        (double carbonMgc, double[] shared) = (last.Totals[Measure.Carbon], last.CarbonShared);
        foreach ((int year, ZoneYear zone) in backward)
        {
            Totals totals = zone.Totals;
            if (IsSmall(totals, Measure.CarriedArea))
            {
                // The chained stock is of the last year's cells, so where there were fewer, it is that year's residual that fits.
                Spread[]? spreads = (totals[Measure.Area] < last.Totals[Measure.Area] ? last : zone).Spreads;
                StockError? error = spreads is null ? null : new StockError(shared, spreads[(int)Measure.Carbon].Residual);
                bool hasFluxes = totals.Known(Measure.Removal) is not null && IsSmall(totals, Measure.AfterCarriedArea);
                (double, double, double)? fluxes = hasFluxes
                    ? (totals[Measure.Net], totals[Measure.Emission], totals[Measure.Removal])
                    : null;
                steps.Insert(0, new MappedStep(year, carbonMgc, error, fluxes));
            }

            carbonMgc += totals[Measure.Net];
            shared = [.. shared.Zip(zone.NetShared, (stock, net) => stock + net)];
        }

        return Analyse(steps, SignalShare([.. backward.Select(year => year.Zone)]));
    }

    /// <summary>As much of the replicates' variance as was kept in the zone's net fluxes, of which its slope is a weighted sum.</summary>
    private double SignalShare(ZoneYear[] years)
    {
        double raw = years.Sum(year => year.NetShared.Take(errors?.Replicates.Replicates ?? 0).Sum(departure => departure * departure));
        return raw > 0 ? years.Sum(year => Math.Pow(year.Spreads![(int)Measure.Net].Model, 2)) / raw : 1;
    }

    private Trend Analyse(IReadOnlyList<MappedStep> steps, double signalShare)
    {
        double[] years = [.. steps.Select(step => (double)step.Year)];
        double[] carbon = [.. steps.Select(step => step.CarbonMgc)];
        Trend trend = steps.Count == 0
            ? new(0, null, null)
            : new(steps.Count, steps[0].Year, steps[^1].Year) { MeanCarbonMgc = carbon.Average() };
        if (steps.Count < settings.MinYears)
        {
            return trend with
            {
                Reason = FormattableString.Invariant($"a trend needs {settings.MinYears} mapped years, and there are {steps.Count}"),
            };
        }

        MappedStep[] withFluxes = [.. steps.Where(step => step.Fluxes is not null)];
        double? Variability(Func<(double Net, double Emission, double Removal), double> flux) => withFluxes.Length < LeastFluxYears
            ? null
            : LinearTrend.DetrendedSd(
                Array.ConvertAll(withFluxes, step => (double)step.Year), Array.ConvertAll(withFluxes, step => flux(step.Fluxes!.Value)));

        var test = MannKendall.Of(years, carbon);
        return trend with
        {
            SlopeMgcYr = LinearTrend.Slope(years, carbon),
            SlopeSpread = steps[0].Error is null ? null : SlopeSpread(steps, LinearTrend.SlopeWeights(years), signalShare),
            SenSlopeMgcYr = test.SenSlope,
            MannKendallP = test.P,
            CarbonCv = trend.MeanCarbonMgc > 0 ? carbon.StandardDeviation() / trend.MeanCarbonMgc : null,
            NetIavMgc = Variability(fluxes => fluxes.Net),
            EmissionIavMgc = Variability(fluxes => fluxes.Emission),
            RemovalIavMgc = Variability(fluxes => fluxes.Removal),
            Reason = withFluxes.Length < LeastFluxYears ? $"variability needs {LeastFluxYears} mapped years that each follow a mapped year"
                : trend.MeanCarbonMgc > 0 ? null
                : "there is no carbon to vary",
        };
    }

    /// <summary>The slope is a weighted sum of stocks, so what all years share cancels from it.</summary>
    private Spread SlopeSpread(IReadOnlyList<MappedStep> steps, double[] weights, double signalShare)
    {
        double[] shared = new double[errors!.Replicates.Replicates];
        double residualVariance = 0;

        // The earlier years' residuals, each faded to its correlation with the present one.
        double lingering = 0;
        for (int index = 0; index < steps.Count; index++)
        {
            StockError error = steps[index].Error!;
            for (int replicate = 0; replicate < shared.Length; replicate++)
            {
                shared[replicate] += weights[index] * (error.Shared[replicate] - steps[0].Error!.Shared[replicate]);
            }

            double load = weights[index] * error.ResidualSd;
            lingering *= Math.Pow(errors.YearCorrelation, index == 0 ? 0 : steps[index].Year - steps[index - 1].Year);
            residualVariance += load * (load + (2 * lingering));
            lingering += load;
        }

        return new Spread(Math.Sqrt(Math.Max(0, residualVariance)), Math.Sqrt(signalShare * CellError.Dot(shared, shared)), Factor: 0);
    }
}
