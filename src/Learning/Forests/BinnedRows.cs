namespace StreamCarbon.Learning.Forests;

/// <summary>Binned features a row at a time, which is how both a walk down a tree and a node's histograms read them.</summary>
internal sealed class BinnedRows
{
    /// <summary>Room for a whole vector to be loaded from the last row.</summary>
    private const int Slack = 64;

    /// <summary>So few that their bytes stay in the first-level cache from feature to feature.</summary>
    private const int RowsTogether = 512;

    public BinnedRows(FeatureBins[] bins, IReadOnlyList<float[]> columns, Range rows)
        : this(bins.Length, rows.GetOffsetAndLength(columns[0].Length).Length)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(columns.Count, bins.Length);
        int offset = rows.GetOffsetAndLength(columns[0].Length).Offset;
        for (int first = 0; first < Count; first += RowsTogether)
        {
            for (int feature = 0; feature < Features; feature++)
            {
                ReadOnlySpan<float> values = columns[feature].AsSpan(offset + first, Math.Min(RowsTogether, Count - first));
                bins[feature].Bin(values, Bytes.AsSpan((first * Features) + feature), step: Features);
            }
        }
    }

    private BinnedRows(int features, int count)
    {
        Features = features;
        Count = count;
        Bytes = GC.AllocateUninitializedArray<byte>(checked((count * features) + Slack));
    }

    public int Features { get; }

    public int Count { get; }

    public byte[] Bytes { get; }

    public BinnedRows Select(int[] rows)
    {
        var chosen = new BinnedRows(Features, rows.Length);
        for (int place = 0; place < rows.Length; place++)
        {
            Bytes.AsSpan(rows[place] * Features, Features).CopyTo(chosen.Bytes.AsSpan(place * Features));
        }

        return chosen;
    }
}
