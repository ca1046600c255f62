namespace StreamCarbon.Learning.Forests;

/// <summary>Binned features a row at a time, which is how both a walk down a tree and a node's histograms read them.</summary>
internal sealed class BinnedRows
{
    public BinnedRows(FeatureBins[] bins, IReadOnlyList<float[]> columns, Range rows)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(columns.Count, bins.Length);
        Features = bins.Length;
        Count = rows.GetOffsetAndLength(columns[0].Length).Length;
        Bytes = new byte[checked(Count * Features)];
        for (int feature = 0; feature < Features && Count > 0; feature++)
        {
            bins[feature].Bin(columns[feature].AsSpan(rows), Bytes.AsSpan(feature), step: Features);
        }
    }

    public int Features { get; }

    public int Count { get; }

    public byte[] Bytes { get; }
}
