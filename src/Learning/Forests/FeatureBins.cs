using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace StreamCarbon.Learning.Forests;

/// <summary>Maps one feature's values to bytes: 0 for missing, and 1 to 255 in the order that splits use.</summary>
/// <remarks>
/// Classes are ordered by their mean target, which makes a split on them an ordinary threshold.
/// A class that training never saw is treated as missing.
/// </remarks>
internal sealed class FeatureBins
{
    public const byte Missing = 0;
    private const int ValueBins = byte.MaxValue;

    // For a number, the upper bound of each bin but the last. For classes, the sorted classes, with their bins beside them.
    private readonly float[] keys;
    private readonly byte[] classBins;

    // The bounds in the order that a binary search meets them: the middle one at 1, and those that follow n at 2n and 2n + 1.
    private readonly float[] searchTree = new float[ValueBins + 1];

    private FeatureBins(float[] keys, byte[] classBins)
    {
        this.keys = keys;
        this.classBins = classBins;
        for (int node = 1; node < searchTree.Length; node++)
        {
            int level = BitOperations.Log2((uint)node);
            int rank = (((2 * (node - (1 << level))) + 1) << (7 - level)) - 1;
            searchTree[node] = rank < keys.Length ? keys[rank] : float.PositiveInfinity;
        }
    }

    public static FeatureBins Fit(Feature feature, Dataset data) =>
        feature.IsCategorical ? FitClasses(feature.Values, data) : new FeatureBins(UpperBounds(feature.Values), []);

    public static FeatureBins Read(BinaryReader reader) => new(reader.ReadArray<float>(), reader.ReadArray<byte>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(keys);
        writer.WriteArray(classBins);
    }

    public bool IsLike(FeatureBins other) => keys.AsSpan().SequenceEqual(other.keys) && classBins.AsSpan().SequenceEqual(other.classBins);

    /// <summary><see cref="BinOf"/> for a whole column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Bin(ReadOnlySpan<float> values, Span<byte> bins, int step)
    {
        int row = 0;
        Span<byte> run = stackalloc byte[Vector512<float>.Count];
        while (Avx512F.IsSupported && classBins.Length == 0 && row + run.Length <= values.Length)
        {
            Search(Vector512.Create(values[row..])).CopyTo(run);
            foreach (byte bin in run)
            {
                bins[row++ * step] = bin;
            }
        }

        for (; row < values.Length; row++)
        {
            bins[row * step] = BinOf(values[row]);
        }
    }

    public byte BinOf(float value)
    {
        if (float.IsNaN(value))
        {
            return Missing;
        }

        if (classBins.Length > 0)
        {
            return keys.AsSpan().BinarySearch(value) is >= 0 and int index ? classBins[index] : Missing;
        }

        int node = 1;
        while (node < searchTree.Length)
        {
            node += node + (value > searchTree[node] ? 1 : 0);
        }

        return (byte)(node - ValueBins);
    }

    /// <summary>Sixteen binary searches at once. One shuffle fetches each its bound from among 32.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector128<byte> Search(Vector512<float> values)
    {
        ReadOnlySpan<Vector512<float>> tree = MemoryMarshal.Cast<float, Vector512<float>>(searchTree)[..16];
        Vector512<int> nodes = Vector512<int>.One;
        for (int level = 0; level < 5; level++)
        {
            nodes = Descend(nodes, values, Fetch(tree, 0, nodes));
        }

        nodes = Descend(nodes, values, Fetch(tree, 2, nodes));
        nodes = Descend(nodes, values, ByBit(nodes, 32, Fetch(tree, 4, nodes), Fetch(tree, 6, nodes)));
        Vector512<float> lower = ByBit(nodes, 32, Fetch(tree, 8, nodes), Fetch(tree, 10, nodes));
        Vector512<float> upper = ByBit(nodes, 32, Fetch(tree, 12, nodes), Fetch(tree, 14, nodes));
        nodes = Descend(nodes, values, ByBit(nodes, 64, lower, upper));
        return Avx512F.ConvertToVector128Byte(Vector512.AndNot(nodes - Vector512.Create(ValueBins), Vector512.IsNaN(values).AsInt32()));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector512<float> Fetch(ReadOnlySpan<Vector512<float>> tree, int first, Vector512<int> nodes) =>
            Avx512F.PermuteVar16x32x2(tree[first], nodes, tree[first + 1]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector512<float> ByBit(Vector512<int> nodes, int bit, Vector512<float> ifClear, Vector512<float> ifSet) =>
            Vector512.ConditionalSelect(Vector512.Equals(nodes & Vector512.Create(bit), Vector512<int>.Zero).AsSingle(), ifClear, ifSet);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector512<int> Descend(Vector512<int> nodes, Vector512<float> values, Vector512<float> bounds) =>
            nodes + nodes - Vector512.GreaterThan(values, bounds).AsInt32();
    }

    /// <summary>A bin for each distinct value if they fit, and otherwise bins of about equal counts.</summary>
    private static float[] UpperBounds(float[] values)
    {
        float[] sorted = Array.FindAll(values, value => !float.IsNaN(value));
        Array.Sort(sorted);
        int[] steps = [.. Enumerable.Range(1, Math.Max(0, sorted.Length - 1)).Where(index => sorted[index] > sorted[index - 1])];

        var bounds = new List<float>();
        int binStart = 0;
        for (int step = 0; step < steps.Length && bounds.Count < ValueBins - 1; step++)
        {
            // The fair share is of what is left, so that one very common value does not use up many bins.
            int binsLeft = ValueBins - bounds.Count;
            bool everyValueFits = steps.Length - step < binsLeft;
            if (everyValueFits || steps[step] - binStart >= (double)(sorted.Length - binStart) / binsLeft)
            {
                binStart = steps[step];
                bounds.Add(Between(sorted[binStart - 1], sorted[binStart]));
            }
        }

        return [.. bounds];
    }

    private static float Between(float low, float high)
    {
        float middle = (float)(((double)low + high) / 2);
        return middle < high ? middle : low;
    }

    private static FeatureBins FitClasses(float[] values, Dataset data)
    {
        var byMeanTarget = Enumerable.Range(0, values.Length)
            .Where(row => !float.IsNaN(values[row]))
            .GroupBy(row => values[row])
            .OrderBy(rows => rows.Sum(row => data.Weights[row] * data.Targets[row]) / rows.Sum(row => data.Weights[row]))
            .ThenBy(rows => rows.Key);
        float[] classes = [.. byMeanTarget.Select(rows => rows.Key)];
        int slots = Math.Max(classes.Length, ValueBins);
        byte[] bins = [.. Enumerable.Range(0, classes.Length).Select(rank => (byte)(1 + ((long)rank * ValueBins / slots)))];
        Array.Sort(classes, bins);
        return new FeatureBins(classes, bins);
    }
}
