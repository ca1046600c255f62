using MathNet.Numerics.Statistics;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Learning.Series;

namespace StreamCarbon.Carbon.Bookkeeping;

/// <summary>The statistics of one cell's or zone's years (Bultan et al. 2022, Table 1, Fig. 2 and "Uncertainties").</summary>
public sealed class AttributionSeries
{
    /// <summary>A change of this share of a stock is rounding, and counts as none.</summary>
    private const double Noise = 1e-9;

    private readonly ZoneOrCell place;
    private readonly int minYears;
    private readonly Attribution[] all;
    private readonly (int Year, Attribution Row)[] observed;

    /// <param name="years">Consecutive. Null where there is no row.</param>
    public AttributionSeries(ZoneOrCell place, Attribution?[] years, TrendSettings settings)
    {
        (this.place, minYears) = (place, settings.MinYears);
        all = [.. years.OfType<Attribution>()];
        observed =
        [
            .. from year in years.Index()
               where year.Item is Attribution row && row[Entry.ObservedHa] > 0
                   && row[Entry.ObservedHa] >= (1 - settings.MaxCarriedShare - Noise) * row[Entry.MappedHa]
               select (year.Index, year.Item!.Value),
        ];
    }

    /// <summary>The environmental flux after a gap is that of several years, so only consecutive observations count for it.</summary>
    public AttributionSummary Summary()
    {
        (Attribution Before, Attribution After)[] steps =
        [
            .. observed.Zip(observed.Skip(1))
                .Where(pair => pair.Second.Year == pair.First.Year + 1)
                .Select(pair => (pair.First.Row, pair.Second.Row))
        ];
        static int Direction((Attribution Before, Attribution After) step, Entry stock) =>
            (step.After[stock] - step.Before[stock])!.Value is var change && Math.Abs(change) > Noise * step.Before[stock]
                ? Math.Sign(change)
                : 0;
        int agreeing = steps.Count(step => Direction(step, Entry.ObservedMgc) == Direction(step, Entry.AssimilatedMgc));
        return new AttributionSummary(
            place,
            observed.Length,
            steps.Length > 0 ? 100.0 * agreeing / steps.Length : null,
            observed.Average(year => year.Row.BiasMgc),
            VariabilityOf(all.Select(row => row.LandUseMgc)),
            VariabilityOf(steps.Select(step => step.After.EnvironmentMgc)));
    }

    /// <summary>Spearman's coefficient of assimilated biomass and a layer, each less its linear trend.</summary>
    public ClimateCorrelation Correlate(string name, int layer)
    {
        (int Year, Attribution Row)[] years = Array.FindAll(observed, year => year.Row.Climate(layer) is not null);
        double[]? Anomalies(Func<Attribution, double?> read)
        {
            double[] values = Array.ConvertAll(years, year => read(year.Row)!.Value);
            double[] left = new LinearTrend(Array.ConvertAll(years, year => (double)year.Year)).Detrended(values);
            return left.Max() - left.Min() > Noise * values.Max(Math.Abs) ? left : null;
        }

        double? spearman = years.Length >= minYears
            && Anomalies(row => row[Entry.AssimilatedMgc]) is double[] biomass && Anomalies(row => row.Climate(layer)) is double[] climate
                ? Correlation.Spearman(biomass, climate)
                : null;
        return new ClimateCorrelation(place, name, years.Length, spearman);
    }

    private Variability? VariabilityOf(IEnumerable<double?> fluxes) =>
        fluxes.OfType<double>().ToArray() is var known && known.Length >= minYears
        ? new Variability(known.Average(), ArrayStatistics.StandardDeviation(known))
        : null;
}
