namespace StreamCarbon.Learning.Forests;

/// <summary>Rows to predict. Forests that learned from the same features have the same bins, so binning is done once for all.</summary>
/// <param name="columns">The features in their training order. NaN is missing. They must not change.</param>
public sealed class FeatureTable(IReadOnlyList<float[]> columns)
{
    /// <summary>Enough rows to repay fetching a tree from memory, and few enough that they stay near the processor.</summary>
    public const int BatchRows = 25_000;

    private readonly (FeatureBins[] Bins, BinnedRows Rows)?[] latest = new (FeatureBins[], BinnedRows)?[BatchesOf(columns[0].Length)];

    public int Rows => columns[0].Length;

    internal int Batches => latest.Length;

    internal Range RowsOf(int batch) => (batch * BatchRows)..Math.Min(Rows, (batch + 1) * BatchRows);

    /// <summary>Different batches may be asked for at once.</summary>
    internal BinnedRows Bin(FeatureBins[] bins, int batch)
    {
        if (latest[batch] is not (FeatureBins[] known, BinnedRows rows) || !known.Zip(bins).All(pair => pair.First.IsLike(pair.Second)))
        {
            rows = new BinnedRows(bins, columns, RowsOf(batch));
            latest[batch] = (bins, rows);
        }

        return rows;
    }

    private static int BatchesOf(int rows) => (rows + BatchRows - 1) / BatchRows;
}
