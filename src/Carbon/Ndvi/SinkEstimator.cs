using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Carbon.Zones;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Learning;

namespace StreamCarbon.Carbon.Ndvi;

/// <summary>A result of the Monte Carlo.</summary>
/// <param name="CoefficientSd">The part of the SD that all cells and both periods share.</param>
public sealed record Simulated(double Value, double Sd, double CoefficientSd, double Q05, double Q95);

/// <summary>A zone's carbon in two periods, over the cells that have a value in both. A sink is positive.</summary>
/// <param name="OutsideHa">Forest that is beyond the fitted ranges in either period.</param>
/// <param name="LeftOutHa">Forest, or land that may be forest, that has NDVI and lacks a value in either period.</param>
public sealed record ZoneSink(
    string Zone, double ForestHa, double OutsideHa, double LeftOutHa, Simulated FirstMgc, Simulated LastMgc, Simulated SinkMgcYr);

/// <summary>
/// Pools and sinks from the mean NDVI of two periods (Dong et al. 2003, section 4). The paper's Monte Carlo gives each pixel its own
/// error, which averages away. Here each draw of the coefficients serves every cell, and the residuals are correlated.
/// </summary>
/// <param name="yearsApart">The periods' middles.</param>
public sealed class SinkEstimator(NdviModel model, Settings settings, ZoneMap zones, double yearsApart, int draws)
{
    private readonly Region region = settings.Grid.ToRegion();
    private readonly double[][] coefficients = [model.Equation.Coefficients, .. model.Equation.Draw(draws, (ulong)settings.Model.Seed)];
    private readonly BlockCorrelation correlation =
        new(new SpatialCorrelation(1, settings.Uncertainty.MaxRangeKm), settings.Grid.ToRegion());
    private readonly SortedDictionary<int, Tally> tallies = [];

    /// <summary>Tiles must come in order, since the last bits of a sum depend on it.</summary>
    public void Add(Tile tile, NdviMean first, NdviMean last)
    {
        var cells = new CellPair?[region.CellsPerTile];
        foreach (ZoneCells zone in zones.In(tile))
        {
            (CellPair Cell, double Share)[] parts =
            [
                .. from part in zone.Cells
                   let cell = cells[part.Index] ??= Pair(region.CellOf(tile, part.Index), part.Index, [first, last])
                   where cell.ForestHa > 0
                   select (cell, part.Share),
            ];
            if (parts.Length > 0)
            {
                Add(zone.Zone, TallyOf(zone.Zone), parts);
            }
        }
    }

    public ZoneSink[] Combine() => [.. tallies.Where(zone => zone.Value.ForestHa > 0).Select(zone => Combine(zone.Key, zone.Value))];

    private Tally TallyOf(int zone) => tallies.TryGetValue(zone, out Tally? tally) ? tally : tallies[zone] = new Tally(coefficients.Length);

    private int SideOf(int zone) => Math.Min(zones.BlockSide(zone), correlation.CoarseSide);

    private CellPair Pair(Cell cell, int index, NdviMean[] periods)
    {
        (double lat, double areaHa) = (region.Grid.CentreLat(cell.Row), region.Grid.AreaHa(cell.Row));
        double[] ndvi = Array.ConvertAll(periods, period => period.At(index).Ndvi);
        double[] fractions = Array.ConvertAll(periods, period => period.ForestFraction(index));
        double forestHa = ndvi.All(double.IsNaN) ? 0 : areaHa * fractions.Where(double.IsFinite).DefaultIfEmpty(1).Max();
        if (forestHa == 0 || fractions.Any(double.IsNaN) || ndvi.Any(value => double.IsNaN(value) || model.ForestMgHa(value, lat) is null))
        {
            return new CellPair(cell, forestHa, IsInside: false, [], []);
        }

        double[] mgcPerMgHa = Array.ConvertAll(fractions, fraction => areaHa * fraction * settings.Ndvi.CarbonFraction);
        double[] ByDraw(double value, double scale) => Array.ConvertAll(coefficients, draw => scale * model.LimitedMgHa(draw, value, lat));
        return new CellPair(
            cell,
            forestHa,
            ndvi.All(value => model.Equation.Covers(value, lat)),
            [.. ndvi.Zip(mgcPerMgHa, ByDraw)],
            [.. ndvi.Zip(mgcPerMgHa, (value, scale) => scale * model.Equation.ResidualSdMgHa(model.ForestMgHa(value, lat)!.Value))]);
    }

    private void Add(int zone, Tally tally, (CellPair Cell, double Share)[] parts)
    {
        tally.LeftOutHa += parts.Where(part => part.Cell.Mgc is []).Sum(part => part.Share * part.Cell.ForestHa);
        parts = Array.FindAll(parts, part => part.Cell.Mgc is not []);
        foreach ((CellPair cell, double share) in parts)
        {
            tally.ForestHa += share * cell.ForestHa;
            tally.OutsideHa += cell.IsInside ? 0 : share * cell.ForestHa;
            TensorPrimitives.MultiplyAdd<double>(cell.Mgc[0], share, tally.FirstMgc, tally.FirstMgc);
            TensorPrimitives.MultiplyAdd<double>(cell.Mgc[1], share, tally.LastMgc, tally.LastMgc);
        }

        ResidualSum Residuals(Func<double[], double> sd) => ResidualSum.Of(
            correlation, Array.ConvertAll(parts, part => part.Cell.Cell),
            Array.ConvertAll(parts, part => part.Share * sd(part.Cell.ResidualSds)), SideOf(zone));
        tally.Residuals.Add([Residuals(sds => sds[0]), Residuals(sds => sds[1]), Residuals(sds => sds[1] - sds[0])]);
    }

    private ZoneSink Combine(int zone, Tally tally)
    {
        double Variance(int kind) => ResidualSum.VarianceOf(tally.Residuals.ConvertAll(tile => tile[kind]), correlation, SideOf(zone));
        (double first, double last, double ifLasting) = (Variance(0), Variance(1), Variance(2));
        double lasting = Math.Pow(settings.Uncertainty.YearCorrelation, yearsApart);
        double change = ((1 - lasting) * (first + last)) + (lasting * ifLasting);
        return new ZoneSink(
            zones.NameOf(zone),
            tally.ForestHa,
            tally.OutsideHa,
            tally.LeftOutHa,
            Simulate(tally.FirstMgc, first),
            Simulate(tally.LastMgc, last),
            Simulate(
                [.. tally.LastMgc.Zip(tally.FirstMgc, (after, before) => (after - before) / yearsApart)],
                change / (yearsApart * yearsApart)));
    }

    /// <param name="byDraw">The estimate, and then each draw.</param>
    private Simulated Simulate(double[] byDraw, double residualVariance)
    {
        var random = new SeededRandom(~(ulong)settings.Model.Seed);
        double residualSd = Math.Sqrt(Math.Max(0, residualVariance));
        double[] whole = Array.ConvertAll(byDraw[1..], value => Normal.Sample(random, value, residualSd));
        double shared = ArrayStatistics.StandardDeviation(byDraw[1..]);
        return new Simulated(byDraw[0], double.Hypot(shared, residualSd), shared, whole.Quantile(0.05), whole.Quantile(0.95));
    }

    /// <param name="Mgc">By period, and then as the coefficients run. Empty if either period has no value.</param>
    private sealed record CellPair(Cell Cell, double ForestHa, bool IsInside, double[][] Mgc, double[] ResidualSds);

    private sealed class Tally(int sums)
    {
        public double ForestHa { get; set; }

        public double OutsideHa { get; set; }

        public double LeftOutHa { get; set; }

        public double[] FirstMgc { get; } = new double[sums];

        public double[] LastMgc { get; } = new double[sums];

        /// <summary>For each tile: of the first period, of the last, and of their difference if residuals lasted for ever.</summary>
        public List<ResidualSum[]> Residuals { get; } = [];
    }
}
