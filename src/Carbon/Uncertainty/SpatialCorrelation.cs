using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Learning;
using StreamCarbon.Learning.Spatial;

namespace StreamCarbon.Carbon.Uncertainty;

/// <summary>
/// The correlation of two cells' residuals, which falls from <paramref name="Share"/> to nothing at <paramref name="RangeKm"/>.
/// </summary>
public sealed record SpatialCorrelation(double Share, double RangeKm)
{
    private const double KmPerDegree = 111.195;
    private const int Lags = 20;
    private const int LeastLags = 3;
    private const int LeastPairs = 20;

    /// <summary>
    /// Pairs are formed from at most this many samples to all their neighbours, so the cost does not grow with the square.
    /// </summary>
    private const int Anchors = 2000;

    /// <summary>Pairs of one year are preferred if there are this many, since residuals of different years are less alike.</summary>
    private const int SameYearPairs = 5000;

    public double At(double distanceKm) => Share * (1 - SphericalVariogram.Rise(distanceKm / RangeKm));

    internal static SpatialCorrelation Read(BinaryReader reader) => new(reader.ReadDouble(), reader.ReadDouble());

    internal void Write(BinaryWriter writer) => Array.ForEach([Share, RangeKm], writer.Write);

    internal static double CellKm(Grid grid) => grid.Resolution * KmPerDegree;

    /// <summary>The width of a cell over its height, at a row that may lie between two.</summary>
    internal static double Aspect(Grid grid, double row) =>
        Math.Abs(Math.Cos(double.DegreesToRadians(((row + 0.5) * grid.Resolution) - 90)));

    /// <param name="samples">In the order of their rows.</param>
    /// <param name="residuals">With a variance of about one.</param>
    /// <returns>Null if there are too few pairs.</returns>
    internal static SpatialCorrelation? Fit(SampleDigest[] samples, double[] residuals, Grid grid, double maxRangeKm)
    {
        int rowSpan = samples[^1].Cell.Row - samples[0].Cell.Row;
        int columnSpan = samples.Max(sample => sample.Cell.Column) - samples.Min(sample => sample.Cell.Column);
        double diagonalKm = CellKm(grid) * double.Hypot(rowSpan, columnSpan * Aspect(grid, samples[0].Cell.Row + (rowSpan / 2.0)));
        double cutoffKm = Math.Min(maxRangeKm, Math.Max(diagonalKm / 3, 4 * CellKm(grid)));

        // The bins widen with distance, because the shape near the origin is what settles the nugget.
        double[] edges = [.. Enumerable.Range(1, Lags).Select(lag => cutoffKm * Math.Pow((double)lag / Lags, 1.5))];
        (var sameYear, var anyYear) = (new EmpiricalVariogram(edges), new EmpiricalVariogram(edges));
        foreach ((int one, int other, double distanceKm) in Pairs(samples, grid, cutoffKm))
        {
            anyYear.Add(distanceKm, residuals[one] - residuals[other]);
            if (samples[one].Year == samples[other].Year)
            {
                sameYear.Add(distanceKm, residuals[one] - residuals[other]);
            }
        }

        Lag[] lags =
            [.. (sameYear.Lags.Sum(lag => lag.Pairs) >= SameYearPairs ? sameYear : anyYear).Lags.Where(lag => lag.Pairs >= LeastPairs)];
        if (lags.Length < LeastLags)
        {
            return null;
        }

        // Variance that the variogram has not reached by the cutoff is shared over still longer distances, so it counts as correlated.
        var fitted = SphericalVariogram.Fit(lags);
        return new SpatialCorrelation(1 - (fitted.Nugget / Math.Max(1, fitted.Nugget + fitted.PartialSill)), fitted.Range);
    }

    /// <summary>Each anchor with the later samples, in other cells, that lie within the cutoff.</summary>
    private static IEnumerable<(int One, int Other, double DistanceKm)> Pairs(SampleDigest[] samples, Grid grid, double cutoffKm)
    {
        double reach = cutoffKm / CellKm(grid);
        foreach (int one in SeededRandom.Choose(samples.Length, Anchors, seed: 0))
        {
            Cell from = samples[one].Cell;
            double[] aspects =
            [
                .. Enumerable.Range(0, (int)Math.Min(reach, samples[^1].Cell.Row - from.Row) + 1)
                    .Select(rows => Aspect(grid, from.Row + (rows / 2.0))),
            ];
            for (int other = one + 1; other < samples.Length && samples[other].Cell.Row - from.Row <= reach; other++)
            {
                int rows = samples[other].Cell.Row - from.Row;
                int columns = Math.Abs(samples[other].Cell.Column - from.Column);
                double across = Math.Min(columns, grid.Columns - columns) * aspects[rows];
                if (across <= reach && rows + columns > 0)
                {
                    yield return (one, other, CellKm(grid) * double.Hypot(rows, across));
                }
            }
        }
    }
}
