using MathNet.Numerics.Statistics;
using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Learning;
using StreamCarbon.Learning.Stacking;

namespace StreamCarbon.Carbon.Accounts;

/// <summary>A reference, with its share of its class's weight.</summary>
internal readonly record struct Anchor(Cell Cell, double Share);

/// <summary>
/// The references of one class. A fit is right on average at them, so the mean of their own residuals passes to every cell of the class.
/// </summary>
/// <param name="Variance">Of that mean, for residuals of unit variance.</param>
internal sealed record ClassAnchors(Anchor[] Anchors, double Variance)
{
    /// <summary>With none, the whole class may be off by as much as one cell.</summary>
    public static ClassAnchors None { get; } = new([], Variance: 1);

    /// <param name="anchors">In the order of their rows.</param>
    public static ClassAnchors Of(Anchor[] anchors, SpatialCorrelation? spatial, Grid grid)
    {
        double variance = anchors.Sum(anchor => anchor.Share * anchor.Share);
        double reach = (spatial?.RangeKm ?? 0) / SpatialCorrelation.CellKm(grid);
        for (int one = 0; one < anchors.Length; one++)
        {
            ((int row, int column), double share) = anchors[one];
            double aspect = SpatialCorrelation.Aspect(grid, row);
            for (int other = one + 1; other < anchors.Length && anchors[other].Cell.Row - row < reach; other++)
            {
                variance += 2 * share * anchors[other].Share * spatial!.At(DistanceKm(row, column, anchors[other].Cell, grid, aspect));
            }
        }

        return new ClassAnchors(anchors, variance);
    }

    /// <summary>From a place counted in cells, which may lie between them.</summary>
    public static double DistanceKm(double row, double column, Cell cell, Grid grid, double aspect)
    {
        (double up, double columns) = (cell.Row - row, Math.Abs(cell.Column - column));
        double across = aspect * Math.Min(columns, grid.Columns - columns);
        return SpatialCorrelation.CellKm(grid) * Math.Sqrt((up * up) + (across * across));
    }
}

/// <summary>How the errors of predicted gains are related, from the held-out references (Araza et al. 2023, Eq. 5).</summary>
public sealed class GainErrors
{
    private readonly SortedDictionary<string, ClassAnchors> classes;

    private GainErrors(double sdScale, SpatialCorrelation? spatial, IEnumerable<(string, ClassAnchors)> classes) =>
        (SdScale, Spatial, this.classes) = (sdScale, spatial, new(classes.ToDictionary(), StringComparer.Ordinal));

    /// <summary>The held-out RMSE over the cells' SDs. Percentiles miss heavy tails, which a sum does not.</summary>
    public double SdScale { get; }

    /// <summary>Null if too few references lie near each other to show it. Sums then have no SD.</summary>
    public SpatialCorrelation? Spatial { get; }

    internal static GainErrors Fit(ReferenceSet references, StackTest test, Settings settings)
    {
        double[] weights = references.Weights();
        double[] errors = [.. test.Observed.Zip(test.Predicted.Means, (truth, guess) => truth - guess)];
        double[] sds = [.. test.Predicted.Lower.Zip(test.Predicted.Upper, AccountCell.SdOf)];
        double Squares(double[] values) => values.Zip(weights, (value, weight) => weight * value * value).Sum();
        SpatialCorrelation? spatial = Correlate(references.Digests, Standardise(errors, sds), settings);
        return new GainErrors(
            Squares(sds) > 0 ? Math.Sqrt(Squares(errors) / Squares(sds)) : 1,
            spatial,
            from row in Enumerable.Range(0, references.Count)
            group row by references.Rows[row].Cell.Class into rows
            let total = rows.Sum(row => weights[row])
            let anchors = rows.Select(row => new Anchor(references.Rows[row].Cell.Cell, weights[row] / total))
            select (rows.Key, ClassAnchors.Of([.. anchors], spatial, settings.Grid.Cells)));
    }

    /// <summary>An SD of nearly nothing counts as a fifth of the usual, so that one reference cannot make up the whole variogram.</summary>
    internal static double[] Standardise(double[] errors, double[] sds)
    {
        double least = sds.RootMeanSquare() / 5;
        return [.. errors.Zip(sds, (error, sd) => least > 0 ? error / Math.Max(sd, least) : 0)];
    }

    internal static SpatialCorrelation? Correlate(Biomass.SampleDigest[] places, double[] residuals, Settings settings)
    {
        double size = residuals.RootMeanSquare();
        return size > 0
            ? SpatialCorrelation.Fit(
                places, Array.ConvertAll(residuals, value => value / size), settings.Grid.Cells, settings.Uncertainty.MaxRangeKm)
            : new SpatialCorrelation(Share: 0, RangeKm: SpatialCorrelation.CellKm(settings.Grid.Cells));
    }

    internal static GainErrors Read(BinaryReader reader) => new(
        reader.ReadDouble(),
        reader.ReadIfPresent(SpatialCorrelation.Read),
        reader.ReadList(() => (reader.ReadString(), new ClassAnchors(reader.ReadArray<Anchor>(), reader.ReadDouble()))));

    internal void Write(BinaryWriter writer)
    {
        writer.Write(SdScale);
        writer.WriteIfPresent(Spatial, spatial => spatial.Write(writer));
        writer.WriteList(classes, entry =>
        {
            writer.Write(entry.Key);
            writer.WriteArray(entry.Value.Anchors);
            writer.Write(entry.Value.Variance);
        });
    }

    internal ClassAnchors AnchorsOf(string name) => classes.GetValueOrDefault(name, ClassAnchors.None);
}
