namespace StreamCarbon.Learning.Validation;

public static class Folds
{
    /// <summary>
    /// Deals groups of rows, in a seeded order, each to the smallest fold so far. A group is never split.
    /// With fewer groups than folds, each group is a fold.
    /// </summary>
    /// <param name="groups">Each row's group.</param>
    /// <returns>The rows of each fold, in ascending order.</returns>
    public static int[][] Deal(IReadOnlyList<long> groups, int count, ulong seed)
    {
        List<int>[] folds = [.. Enumerable.Range(0, count).Select(_ => new List<int>())];
        var shuffled = Enumerable.Range(0, groups.Count).GroupBy(row => groups[row]).OrderBy(rows => SeededRandom.Derive(seed, rows.Key));
        foreach (IGrouping<long, int> rows in shuffled)
        {
            folds.MinBy(fold => fold.Count)!.AddRange(rows);
        }

        return [.. folds.Where(fold => fold.Count > 0).Select(fold => fold.Order().ToArray())];
    }

    internal static int[] RowsOutside(int[][] folds, int fold) =>
        [.. folds.Where((_, other) => other != fold).SelectMany(rows => rows).Order()];

    /// <summary>Puts a fold's values at its rows' places among all.</summary>
    internal static void Scatter(double[] values, int[] rows, double[] all)
    {
        foreach ((int row, double value) in rows.Zip(values))
        {
            all[row] = value;
        }
    }
}
