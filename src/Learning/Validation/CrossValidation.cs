using StreamCarbon.Learning.Forests;

namespace StreamCarbon.Learning.Validation;

/// <summary>Predictions of rows by a corrected forest that never saw their fold.</summary>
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

    /// <param name="folds">Places in <paramref name="rows"/>.</param>
    private CrossValidation(Dataset all, int[] rows, int[][] folds, PredictionParts[] heldOut, double[] importance)
    {
        data = all.Select(rows);
        Rows = rows;
        this.folds = folds;
        this.heldOut = heldOut;
        Importance = importance;
    }

    /// <summary>Those that were held out, in order. Every array here runs over them.</summary>
    public int[] Rows { get; }

    public double[] Observed => data.Targets;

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
            (PredictionParts[] predicted, double[] rises) = HoldOut(data, folds, fold, options, withCorrection);
            foreach ((int row, PredictionParts parts) in folds[fold].Zip(predicted))
            {
                heldOut[row] = parts;
            }

            importance = [.. importance.Zip(rises, (sum, rise) => sum + (rise * folds[fold].Length / data.Rows))];
        }

        return new CrossValidation(data, [.. Enumerable.Range(0, data.Rows)], folds, heldOut, importance);
    }

    /// <summary>
    /// Holds out only the first fold, from forests of half the trees, for a tenth of the cost of five folds. That fold is cut into
    /// runs of rows, which take the folds' place wherever something is fitted to the errors and then tested.
    /// </summary>
    /// <param name="folds">At least two, of which the first has at least two rows.</param>
    public static CrossValidation RunOnSample(Dataset data, int[][] folds, ForestOptions options, bool withCorrection)
    {
        int[] rows = folds[0];
        (PredictionParts[] heldOut, double[] importance) =
            HoldOut(data, folds, fold: 0, options with { Trees = (options.Trees + 1) / 2 }, withCorrection);
        int[][] runs = [.. Enumerable.Range(0, rows.Length).Chunk((rows.Length + folds.Length - 1) / folds.Length)];
        return new CrossValidation(data, rows, runs, heldOut, importance);
    }

    /// <summary>The correction weight, from 0 to 1, with the least held-out squared error.</summary>
    public double BestWeight() => BestWeight(Enumerable.Range(0, data.Rows));

    /// <param name="weight">Null scores the choice of weight too: each fold gets the weight that is best on the others.</param>
    public double[] Predictions(double? weight)
    {
        double[] predictions = new double[data.Rows];
        for (int fold = 0; fold < folds.Length; fold++)
        {
            double foldWeight = weight ?? BestWeight(Folds.RowsOutside(folds, fold));
            foreach (int row in folds[fold])
            {
                predictions[row] = heldOut[row].At(foldWeight);
            }
        }

        return predictions;
    }

    /// <summary>Each row's SD by a variance function that was fitted without the row's fold, so that it can be tested fairly.</summary>
    /// <param name="fitted">This test's predictions, which the function is fitted to.</param>
    /// <param name="rows">Of the whole dataset. They need not be among those held out here.</param>
    /// <param name="predicted">For those rows.</param>
    public double[] CrossFittedSds(double[] fitted, int[] rows, double[] predicted)
    {
        VarianceFunction[] variances =
        [
            .. from fold in Enumerable.Range(0, folds.Length)
               let others = Folds.RowsOutside(folds, fold)
               select VarianceFunction.Fit(Array.ConvertAll(others, row => fitted[row]), Array.ConvertAll(others, row => Observed[row])),
        ];
        var foldOfRow = folds.SelectMany((places, fold) => places.Select(place => (Rows[place], fold))).ToDictionary();
        return [.. rows.Zip(predicted, (row, prediction) => Math.Sqrt(variances[foldOfRow.GetValueOrDefault(row)].At(prediction)))];
    }

    private static (PredictionParts[] Predicted, double[] Importance) HoldOut(
        Dataset data, int[][] folds, int fold, ForestOptions options, bool withCorrection)
    {
        var forest = CorrectedForest.Train(data.Select(Folds.RowsOutside(folds, fold)), options, withCorrection ? 1 : 0);
        Dataset tested = data.Select(folds[fold]);
        Dataset some = tested.Select(SeededRandom.Choose(tested.Rows, ImportanceRows, options.Seed));
        return (
            forest.PredictParts(new FeatureTable(tested.Columns)),
            PermutationImportance.Of(forest.PredictPlain, some.Columns, some.Targets, options.Seed));
    }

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
