using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Learning.Stacking;

/// <summary>Each row's prediction by a stack whose members, tuning and upper level were all made without the row's fold.</summary>
/// <param name="MemberRmses">Of each member alone, on the same rows.</param>
/// <param name="Importance">For each set of features, the rise in mean squared error when they are shuffled together.</param>
public sealed record StackTest(double[] Observed, Intervals Predicted, int[][] RowsOfFolds, double[] MemberRmses, double[] Importance)
{
    /// <summary>The rows of a fold that importance is measured on.</summary>
    private const int ImportanceRows = 500;

    public Scores Pooled => Scores.Of(Predicted.Means, Observed);

    public IEnumerable<Scores> ByFold =>
        RowsOfFolds.Select(
            fold => Scores.Of(Array.ConvertAll(fold, row => Predicted.Means[row]), Array.ConvertAll(fold, row => Observed[row])));

    /// <summary>The share of the rows that lie in their 90 % interval.</summary>
    public double Coverage =>
        (double)Observed.Where((truth, row) => truth >= Predicted.Lower[row] && truth <= Predicted.Upper[row]).Count() / Observed.Length;

    /// <param name="groups">Rows of one group share a fold, at both levels.</param>
    /// <returns>Null if some fold leaves fewer than two rows to learn from.</returns>
    public static StackTest? Run(Dataset data, long[] groups, IReadOnlyList<int[]> featureSets, StackOptions options)
    {
        int[][] folds = Folds.Deal(groups, options.Folds, options.Forest.Seed);
        if (folds.Any(fold => data.Rows - fold.Length < 2))
        {
            return null;
        }

        var predicted = new Intervals(new double[data.Rows], new double[data.Rows], new double[data.Rows]);
        double[][] byMember = [.. Learner.All.Select(_ => new double[data.Rows])];
        double[] importance = new double[featureSets.Count];
        foreach ((int fold, int[] rows) in folds.Index())
        {
            int[] others = Folds.RowsOutside(folds, fold);
            var stack = StackedModel.Train(data.Select(others), Array.ConvertAll(others, row => groups[row]), options);
            Dataset tested = data.Select(rows);
            Intervals own = stack.Predict(tested.Columns);
            Folds.Scatter(own.Means, rows, predicted.Means);
            Folds.Scatter(own.Lower, rows, predicted.Lower);
            Folds.Scatter(own.Upper, rows, predicted.Upper);
            foreach ((Member member, double[] all) in stack.Members.Zip(byMember))
            {
                Folds.Scatter(member.Model.Predict(tested.Columns), rows, all);
            }

            Dataset some = tested.Select(SeededRandom.Choose(tested.Rows, ImportanceRows, options.Forest.Seed));
            double[] rises = PermutationImportance.Of(stack.Means, some.Columns, some.Targets, options.Forest.Seed, featureSets);
            importance = [.. importance.Zip(rises, (sum, rise) => sum + (rise * rows.Length / data.Rows))];
        }

        return new StackTest(
            data.Targets, predicted, folds, Array.ConvertAll(byMember, all => Scores.Of(all, data.Targets).Rmse), importance);
    }

    public static StackTest Read(BinaryReader reader) => new(
        reader.ReadArray<double>(),
        new Intervals(reader.ReadArray<double>(), reader.ReadArray<double>(), reader.ReadArray<double>()),
        reader.ReadList(reader.ReadArray<int>),
        reader.ReadArray<double>(),
        reader.ReadArray<double>());

    public void Write(BinaryWriter writer)
    {
        Array.ForEach([Observed, Predicted.Means, Predicted.Lower, Predicted.Upper], writer.WriteArray);
        writer.WriteList(RowsOfFolds, writer.WriteArray);
        Array.ForEach([MemberRmses, Importance], writer.WriteArray);
    }
}
