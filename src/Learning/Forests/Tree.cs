using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamCarbon.Learning.Forests;

/// <summary>A test on one binned feature.</summary>
/// <param name="Shift">1 wraps the missing bin round from 0 to 255, so one comparison also sends missing values right.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Split(ushort Feature, byte Threshold, byte Shift)
{
    /// <summary>The split that sends every row left.</summary>
    public static Split None => new(0, byte.MaxValue, 0);

    /// <summary>0 for left and 1 for right, as the sign of a difference, so that there is no branch to foresee.</summary>
    public int Side(byte bin) => (Threshold - (byte)(bin - Shift)) >>> 31;
}

/// <summary>The right child follows the left one. A leaf is its own left child, so walking past it is harmless.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Node(Split Split, int Left);

/// <summary>A row on its way down a tree.</summary>
/// <param name="Offset">Where the row starts in the binned bytes.</param>
/// <param name="Place">Where its prediction goes.</param>
internal record struct Walk(uint Offset, int Node, int Place);

/// <summary>A regression tree over binned features.</summary>
/// <param name="means">The mean target of each node's rows, from <see cref="Round"/>.</param>
internal sealed class Tree(Node[] nodes, float[] means)
{
    /// <summary>Steps between looks at which rows have arrived. More would waste steps at leaves, and fewer would waste looks.</summary>
    private const int StepsPerRound = 4;

    /// <summary>So few that their bytes stay in the first-level cache from step to step.</summary>
    private const int RowsTogether = 128;

    private PackedTree? packed;

    public static Tree Read(BinaryReader reader) => new(reader.ReadArray<Node>(), reader.ReadArray<float>());

    /// <summary>To about seven digits. The last bit is left clear, for <see cref="PackedTree"/> to tell a leaf by.</summary>
    public static float Round(double mean) => BitConverter.Int32BitsToSingle((BitConverter.SingleToInt32Bits((float)mean) + 1) & ~1);

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(nodes);
        writer.WriteArray(means);
    }

    /// <summary>The plain walk, which <see cref="AddPredictions"/> must agree with.</summary>
    public double Predict(BinnedRows rows, int row) => means[LeafOf(rows, row)];

    public int LeafOf(BinnedRows rows, int row)
    {
        int index = 0;
        while (nodes[index] is (Split split, int left) && left != index)
        {
            index = (byte)(rows.Bytes[(row * rows.Features) + split.Feature] - split.Shift) > split.Threshold ? left + 1 : left;
        }

        return index;
    }

    /// <summary>Adds the prediction for each of the rows to its sum.</summary>
    public void AddPredictions(BinnedRows rows, Span<double> sums)
    {
        if (PackedTree.CanWalk(rows))
        {
            LazyInitializer.EnsureInitialized(ref packed, () => new PackedTree(nodes, means)).AddPredictions(rows, sums);
        }
        else
        {
            AddPortably(rows, sums);
        }
    }

    /// <summary><see cref="AddPredictions"/> for any processor and any number of features.</summary>
    /// <remarks>
    /// One walk is a chain of loads that each wait for the last. So all rows take a step together, which lets the processor
    /// overlap them. Now and then, those that have reached a leaf are dropped from the list, also without a branch.
    /// </remarks>
    internal void AddPortably(BinnedRows rows, Span<double> sums)
    {
        // A few rows would not visit enough of the tree to repay reading it all.
        if (rows.Count >= nodes.Length / 32)
        {
            Prefetch<Node>(nodes);
            Prefetch<float>(means);
        }

        Span<Walk> scratch = stackalloc Walk[RowsTogether];
        for (int first = 0; first < rows.Count; first += RowsTogether)
        {
            int count = Math.Min(RowsTogether, rows.Count - first);
            WalkTogether(rows, first, sums.Slice(first, count), scratch[..count]);
        }
    }

    /// <summary>A forest is larger than the cache, and a tree comes from memory much faster in order than a node at a time.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    internal static int Prefetch<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values);
        int sum = 0;
        for (int index = 0; index < bytes.Length; index += 64)
        {
            sum += bytes[index];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void WalkTogether(BinnedRows rows, int firstRow, Span<double> sums, Span<Walk> scratch)
    {
        for (int place = 0; place < scratch.Length; place++)
        {
            scratch[place] = new Walk((uint)((firstRow + place) * rows.Features), Node: 0, place);
        }

        fixed (Node* tree = nodes)
        fixed (byte* bytes = rows.Bytes)
        fixed (Walk* first = scratch)
        {
            Walk* end = first + scratch.Length;
            for (int step = 1; end > first; step++)
            {
                Step(tree, bytes, first, end);
                end = step % StepsPerRound == 0 && step > 2 * StepsPerRound ? SetArrivalsAside(tree, first, end) : end;
            }
        }

        foreach (Walk walk in scratch)
        {
            sums[walk.Place] += means[walk.Node];
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static unsafe void Step(Node* tree, byte* bytes, Walk* first, Walk* end)
    {
        for (Walk* walk = first; walk < end; walk++)
        {
            Node* node = tree + (uint)walk->Node;
            walk->Node = node->Left + node->Split.Side((bytes + walk->Offset)[node->Split.Feature]);
        }
    }

    /// <summary>Moves the walks that go on to the front, and returns where they end.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static unsafe Walk* SetArrivalsAside(Node* tree, Walk* first, Walk* end)
    {
        Walk* kept = first;
        for (Walk* next = first; next < end; next++)
        {
            Walk walk = *next;
            *next = *kept;
            *kept = walk;
            kept += (walk.Node - tree[(uint)walk.Node].Left) >>> 31;
        }

        return kept;
    }
}
