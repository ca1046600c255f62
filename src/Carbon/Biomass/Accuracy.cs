using MathNet.Numerics.Distributions;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Carbon.Biomass;

/// <summary>How well predictions, and their intervals, match observed biomass.</summary>
/// <param name="ByObserved">A regression pulls toward the mean, so these show a bias at both ends even for a perfect model.</param>
/// <param name="ByPredicted">In thirds. A well-calibrated model has no bias, and the stated coverage, in each.</param>
public sealed record Accuracy(GroupAccuracy Overall, GroupAccuracy[] ByObserved, GroupAccuracy[] ByPredicted, LayerImportance[] Importance)
{
    private static readonly double[] ClassFloorsMgHa = [0, 50, 100, 150, 200, 300];

    public static Accuracy Of(HeldOutSamples samples, IReadOnlyList<Layer> layers)
    {
        int[] rows = [.. Enumerable.Range(0, samples.Observed.Length)];
        var classes = rows.GroupBy(row => ClassFloorsMgHa.Last(floor => floor <= samples.Observed[row])).OrderBy(group => group.Key);
        var thirds =
            rows.OrderBy(row => samples.Predicted[row]).Index().GroupBy(ranked => 3L * ranked.Index / rows.Length, ranked => ranked.Item);
        double rmse = samples.Scores.Rmse;
        return new Accuracy(
            Group(samples, rows, null, null),
            [.. classes.Select(group => Group(samples, [.. group], group.Key, CeilingOf(group.Key)))],
            [.. thirds.Select(third => Group(samples, [.. third], samples.Predicted[third.First()], samples.Predicted[third.Last()]))],
            [
                .. layers
                    .Zip(
                        samples.Importance, (layer, rise) =>
                            new LayerImportance(layer.Name, layer.IsAnnual, Math.Sqrt(Math.Max(0, (rmse * rmse) + rise)) - rmse))
                    .OrderByDescending(layer => layer.RmseRiseMgHa),
            ]);
    }

    private static double? CeilingOf(double floor) => ClassFloorsMgHa.Cast<double?>().FirstOrDefault(next => next > floor);

    private static GroupAccuracy Group(HeldOutSamples samples, int[] rows, double? from, double? to)
    {
        double? Coverage(double level)
        {
            double reach = Normal.InvCDF(0, 1, (1 + level) / 2);
            return samples.Sds.Length == 0
                ? null
                : rows.Average(row => Math.Abs(samples.Predicted[row] - samples.Observed[row]) <= reach * samples.Sds[row] ? 1.0 : 0);
        }

        var scores = Scores.Of(Array.ConvertAll(rows, row => samples.Predicted[row]), Array.ConvertAll(rows, row => samples.Observed[row]));
        return new GroupAccuracy(
            from,
            to,
            rows.Length,
            from is null ? scores.R2 : null,
            scores.Rmse,
            scores.Bias,
            Coverage(0.68),
            Coverage(0.9),
            Coverage(0.95));
    }
}

/// <param name="R2">Null within a class, where it would say more of the class's width than of the model.</param>
/// <param name="Coverage90">The share of observations within the prediction's normal 90 % interval.</param>
public sealed record GroupAccuracy(
    double? FromMgHa,
    double? ToMgHa,
    int Cells,
    double? R2,
    double RmseMgHa,
    double BiasMgHa,
    double? Coverage68,
    double? Coverage90,
    double? Coverage95);

public sealed record LayerImportance(string Layer, bool IsAnnual, double RmseRiseMgHa);
