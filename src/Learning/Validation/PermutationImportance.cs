namespace StreamCarbon.Learning.Validation;

public static class PermutationImportance
{
    /// <summary>
    /// For each feature, the rise in mean squared error when its values are shuffled among the rows (Breiman 2001).
    /// Correlated features stand in for each other, so each of them can look unimportant.
    /// </summary>
    /// <param name="sets">Features that are shuffled together, with a result for each set. Null takes each feature alone.</param>
    public static double[] Of(
        Func<IReadOnlyList<float[]>, double[]> predict,
        IReadOnlyList<float[]> columns,
        double[] observed,
        ulong seed,
        IEnumerable<int[]>? sets = null)
    {
        double SquaredError(IReadOnlyList<float[]> features) => Math.Pow(Scores.Of(predict(features), observed).Rmse, 2);
        float[] Shuffle(float[] values) =>
            [.. values.Index().OrderBy(row => SeededRandom.Derive(~seed, row.Index)).Select(row => row.Item)];

        double intact = SquaredError(columns);
        return
        [
            .. from set in sets ?? Enumerable.Range(0, columns.Count).Select(feature => new[] { feature })
               select SquaredError([.. columns.Select((values, feature) => set.Contains(feature) ? Shuffle(values) : values)]) - intact,
        ];
    }
}
