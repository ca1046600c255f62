using MathNet.Numerics.Statistics;
using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Carbon.Zones;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Learning.Series;

namespace StreamCarbon.Carbon.Trends;

/// <summary>Trends and interannual variability (Xu et al. 2021, Figs. 1, 2 and 5).</summary>
public sealed class TrendAnalysis(TrendSettings settings, ErrorModel? errors)
{
    /// <summary>A line through fewer leaves nothing to vary.</summary>
    private const int LeastFluxYears = 3;

    public Trend OfCell(Series series) => Analyse(series, errors?.SignalShare ?? 1);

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
            return Analyse(new Series(errors, years: 0), signalShare: 1);
        }

        var steps = new Stack<(MappedStep Step, double[] Shared)>();
        (double carbonMgc, double[] shared) = (last.Totals[Measure.Carbon], last.CarbonShared);
        foreach ((int year, ZoneYear zone) in backward)
        {
            Totals totals = zone.Totals;
            if (IsSmall(totals, Measure.CarriedArea))
            {
                // The chained stock is of the last year's cells, so where there were fewer, it is that year's residual that fits.
                Spread[]? spreads = (totals[Measure.Area] < last.Totals[Measure.Area] ? last : zone).Spreads;
                bool hasFluxes = totals.Known(Measure.Removal) is not null && IsSmall(totals, Measure.AfterCarriedArea);
                (double, double, double)? fluxes = hasFluxes
                    ? (totals[Measure.Net], totals[Measure.Emission], totals[Measure.Removal])
                    : null;
                steps.Push((new MappedStep(year, carbonMgc, spreads?[(int)Measure.Carbon].Residual, fluxes), shared));
            }

            carbonMgc += totals[Measure.Net];
            shared = [.. shared.Zip(zone.NetShared, (stock, net) => stock + net)];
        }

        var series = new Series(errors, steps.Count);
        foreach ((MappedStep step, double[] effects) in steps)
        {
            series.Add(step, effects);
        }

        return Analyse(series, SignalShare([.. backward.Select(year => year.Zone)]));
    }

    /// <summary>As much of the replicates' variance as was kept in the zone's net fluxes, of which its slope is a weighted sum.</summary>
    private double SignalShare(ZoneYear[] years)
    {
        double raw = years.Sum(year => year.NetShared.Take(errors?.Replicates ?? 0).Sum(departure => departure * departure));
        return raw > 0 ? years.Sum(year => Math.Pow(year.Spreads![(int)Measure.Net].Model, 2)) / raw : 1;
    }

    private Trend Analyse(Series series, double signalShare)
    {
        List<MappedStep> steps = series.Steps;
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
        LinearTrend? fluxLine = withFluxes.Length < LeastFluxYears ? null : new(Array.ConvertAll(withFluxes, step => (double)step.Year));
        double? Variability(Converter<MappedStep, double> flux) => fluxLine?.DetrendedSd(Array.ConvertAll(withFluxes, flux));

        var line = new LinearTrend(years);
        var test = MannKendall.Of(years, carbon);
        return trend with
        {
            SlopeMgcYr = line.Slope(carbon),
            SlopeSpread = steps[0].ResidualSd is null ? null : SlopeSpread(series, line.SlopeWeights, signalShare),
            SenSlopeMgcYr = test.SenSlope,
            MannKendallP = test.P,
            CarbonCv = trend.MeanCarbonMgc > 0 ? carbon.StandardDeviation() / trend.MeanCarbonMgc : null,
            NetIavMgc = Variability(step => step.Fluxes!.Value.Net),
            EmissionIavMgc = Variability(step => step.Fluxes!.Value.Emission),
            RemovalIavMgc = Variability(step => step.Fluxes!.Value.Removal),
            Reason = fluxLine is null ? $"variability needs {LeastFluxYears} mapped years that each follow a mapped year"
                : trend.MeanCarbonMgc > 0 ? null
                : "there is no carbon to vary",
        };
    }

    private Spread SlopeSpread(Series series, double[] weights, double signalShare)
    {
        List<MappedStep> steps = series.Steps;
        double residualVariance = 0;

        // The earlier years' residuals, each faded to its correlation with the present one.
        double lingering = 0;
        for (int index = 0; index < steps.Count; index++)
        {
            double load = weights[index] * steps[index].ResidualSd!.Value;
            lingering *= errors!.CorrelationOver(index == 0 ? 0 : steps[index].Year - steps[index - 1].Year);
            residualVariance += load * (load + (2 * lingering));
            lingering += load;
        }

        return new Spread(Math.Sqrt(Math.Max(0, residualVariance)), Math.Sqrt(signalShare * series.ReplicateVarianceOfSlope()), Factor: 0);
    }
}
