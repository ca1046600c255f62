using StreamCarbon.Learning.Forests;

namespace StreamCarbon.Learning.Validation;

/// <summary>Predictions of every row by a corrected forest that never saw the row's fold.</summary>
/// <remarks>
/// Both forests are retrained for each fold. The second forest's out-of-bag values will not do instead:
/// each label has leaked into its neighbours' targets.
/// </remarks>
public sealed class CrossValidation
{
    /// <summary>The rows of a fold that importance is measured on. Each is predicted once for every feature.</summary>
    private const int ImportanceRows = 400;

    private readonly Dataset data;
    private readonly int[][] folds;
    private readonly PredictionParts[] heldOut;

    private CrossValidation(Dataset data, int[][] folds, PredictionParts[] heldOut, double[] importance)
    {
        this.data = data;
        this.folds = folds;
        this.heldOut = heldOut;
        Importance = importance;
    }

    /// <summary>For each feature, the rise in the plain forest's held-out mean squared error when its values are shuffled.</summary>
    public double[] Importance { get; }

    /// <param name="withCorrection">False spares the second forests, when the weight is known to be zero.</param>
    /// <returns>Null if there are fewer than two folds, so that nothing can be held out.</returns>
    public static CrossValidation? Run(Dataset data, int[][] folds, ForestOptions options, bool withCorrection)
    {
        if (folds.Length < 2)
        {
            return null;
        }

        var heldOut = new PredictionParts[data.Rows];
        double[] importance = new double[data.Features.Count];
        for (int fold = 0; fold < folds.Length; fold++)
        {
            var forest = CorrectedForest.Train(data.Select(RowsOutside(folds, fold)), options, withCorrection ? 1 : 0);
            foreach ((int row, PredictionParts parts) in folds[fold].Zip(forest.PredictParts(data.Select(folds[fold]).Columns)))
            {
                heldOut[row] = parts;
            }

            Dataset some = data.Select(folds[fold]).Select(SeededRandom.Choose(folds[fold].Length, ImportanceRows, options.Seed));
            double[] rises = PermutationImportance.Of(forest.PredictPlain, some.Columns, some.Targets, options.Seed);
            importance = [.. importance.Zip(rises, (sum, rise) => sum + (rise * folds[fold].Length / data.Rows))];
        }

        return new CrossValidation(data, folds, heldOut, importance);
    }

    /// <summary>The correction weight, from 0 to 1, with the least held-out squared error.</summary>
    public double BestWeight() => BestWeight(Enumerable.Range(0, data.Rows));

    /// <param name="weight">Null scores the choice of weight too: each fold gets the weight that is best on the others.</param>
    public double[] Predictions(double? weight)
    {
        double[] predictions = new double[data.Rows];
        for (int fold = 0; fold < folds.Length; fold++)
        {
            double foldWeight = weight ?? BestWeight(RowsOutside(folds, fold));
            foreach (int row in folds[fold])
            {
                predictions[row] = heldOut[row].At(foldWeight);
            }
        }

        return predictions;
    }

    /// <summary>Each row's SD by a variance function that was fitted to the other folds' errors, so that it can be tested fairly.</summary>
    /// <param name="fitted">The held-out predictions that the function is fitted to.</param>
    /// <param name="predicted">The predictions that need an SD.</param>
    public double[] CrossFittedSds(double[] fitted, double[] predicted)
    {
        double[] sds = new double[data.Rows];
        for (int fold = 0; fold < folds.Length; fold++)
        {
            int[] others = RowsOutside(folds, fold);
            var variance =
                VarianceFunction.Fit(Array.ConvertAll(others, row => fitted[row]), Array.ConvertAll(others, row => data.Targets[row]));
            Array.ForEach(folds[fold], row => sds[row] = Math.Sqrt(variance.At(predicted[row])));
        }

        return sds;
    }

    private static int[] RowsOutside(int[][] folds, int fold) =>
        [.. folds.Where((_, other) => other != fold).SelectMany(rows => rows).Order()];

    private double BestWeight(IEnumerable<int> rows)
    {
        double agreement = 0;
        double size = 0;
        foreach (int row in rows)
        {
            (double plain, double correction) = heldOut[row];
            agreement += data.Weights[row] * correction * (data.Targets[row] - plain);
            size += data.Weights[row] * correction * correction;
        }

        return size > 0 ? Math.Clamp(agreement / size, 0, 1) : 0;
    }
}
