using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace StreamCarbon.Learning.Forests;

/// <summary>A tree cut into twigs of up to 15 splits, each of which a row crosses in one step. It needs AVX-512.</summary>
/// <remarks>
/// A row's bins fit in one register, so one shuffle and one comparison answer all of a twig's splits. The row then leaves by the
/// leftmost exit that no answer rules out, as in QuickScorer (Lucchese et al. 2015). A walk of 17 levels takes about 4 steps.
/// </remarks>
internal sealed unsafe class PackedTree
{
    private const int Exits = 16;
    private const int RowBytes = 64;

    /// <summary>So few that their bytes stay in the first-level cache from step to step.</summary>
    private const int RowsTogether = 256;

    // Pinned, so that the twigs stay aligned with the cache's lines.
    private readonly byte[] memory;
    private readonly Twig* twigs;

    public PackedTree(Node[] nodes, float[] means)
    {
        ReadOnlySpan<byte> packed = MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(Pack(nodes, means)));
        memory = GC.AllocateUninitializedArray<byte>(packed.Length + sizeof(Twig), pinned: true);
        twigs = (Twig*)(((nint)Unsafe.AsPointer(ref memory[0]) + sizeof(Twig) - 1) & -sizeof(Twig));
        packed.CopyTo(new Span<byte>(twigs, packed.Length));
    }

    public static bool CanWalk(BinnedRows rows) => Avx512Vbmi.IsSupported && rows.Features <= RowBytes;

    /// <summary>Adds the prediction for each of the rows to its sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddPredictions(BinnedRows rows, Span<double> sums)
    {
        if (rows.Count >= memory.Length / 1024)
        {
            Tree.Prefetch<byte>(memory);
        }

        Walks walks = default;
        fixed (byte* bytes = rows.Bytes)
        {
            for (int first = 0; first < rows.Count; first += RowsTogether)
            {
                int count = Math.Min(RowsTogether, rows.Count - first);
                byte* start = bytes + ((nint)first * rows.Features);
                CrossRoot(&walks, count, start, (uint)rows.Features);
                for (int left = DropArrivals(&walks, count); left > 0; left = DropArrivals(&walks, left))
                {
                    Step(&walks, left, start, (uint)rows.Features, Vector512<byte>.One);
                }

                Add(new ReadOnlySpan<float>(walks.ExitsByPlace, count), sums.Slice(first, count));
            }
        }

        GC.KeepAlive(memory);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Cross(Twig* twig, byte* row, Vector512<byte> one)
    {
        Vector512<byte> bins = Vector512.Load(row);
        Vector128<byte> tested = Avx512Vbmi
            .PermuteVar64x8x2(bins, Vector512.Load((byte*)twig), bins - one).GetLower().GetLower();
        uint goRight = Vector128.GreaterThan(tested, Vector128.Load(twig->Thresholds)).ExtractMostSignificantBits();
        Vector256<ushort> objections = Vector256.Create((ushort)goRight) & Vector256.Load(twig->LeftTurns);
        uint open = Vector256.Equals(objections, Vector256<ushort>.Zero).ExtractMostSignificantBits();
        return twig->Next[(uint)BitOperations.TrailingZeroCount(open)];
    }

    /// <returns>How many rows are not yet at a leaf.</returns>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static int DropArrivals(Walks* walks, int count)
    {
        Vector512<int>.Zero.Store(walks->Exits + count);
        nint kept = 0;
        for (nint first = 0; first < count; first += Vector512<int>.Count)
        {
            Vector512<int> places = Vector512.Load(walks->Places + first);
            Vector512<int> exits = Vector512.Load(walks->Exits + first);
            Vector512<int> goesOn = Vector512.Equals(exits & Vector512<int>.One, Vector512<int>.One);
            Avx512F.Compress(places, goesOn, places).Store(walks->Places + kept);
            Avx512F.Compress(exits, goesOn, exits).Store(walks->Exits + kept);
            kept += BitOperations.PopCount(goesOn.ExtractMostSignificantBits());
        }

        return (int)kept;
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Add(ReadOnlySpan<float> leaves, Span<double> sums)
    {
        ReadOnlySpan<Vector256<float>> runs = MemoryMarshal.Cast<float, Vector256<float>>(leaves);
        Span<Vector512<double>> runSums = MemoryMarshal.Cast<double, Vector512<double>>(sums);
        for (int run = 0; run < runs.Length; run++)
        {
            runSums[run] += Avx512F.ConvertToVector512Double(runs[run]);
        }

        for (int place = runs.Length * Vector256<float>.Count; place < leaves.Length; place++)
        {
            sums[place] += leaves[place];
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void CrossRoot(Walks* walks, nint count, byte* row, uint stride)
    {
        Twig* root = twigs;
        for (nint place = 0; place < count; place++, row += stride)
        {
            walks->Exits[place] = Cross(root, row, Vector512<byte>.One);
        }

        for (int first = 0; first < count; first += Vector512<int>.Count)
        {
            (Vector512<int>.Indices + Vector512.Create(first)).Store(walks->Places + first);
            Vector512.Load(walks->Exits + first).Store(walks->ExitsByPlace + first);
        }
    }

    /// <summary>All rows take a step together, so that the processor can overlap their loads. Nothing here branches on them.</summary>
    /// <param name="one">As an argument it stays in a register.</param>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Step(Walks* walks, nint count, byte* rows, uint stride, Vector512<byte> one)
    {
        byte* origin = (byte*)twigs - 1;
        for (nint walk = 0; walk < count; walk++)
        {
            uint place = (uint)walks->Places[walk];
            var twig = (Twig*)(origin + (uint)walks->Exits[walk]);
            walks->ExitsByPlace[place] = walks->Exits[walk] = Cross(twig, rows + (place * stride), one);
        }
    }

    /// <summary>Breadth first, so that the twigs which most rows cross lie together.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<Twig> Pack(Node[] nodes, float[] means)
    {
        int[] leaves = new int[nodes.Length];
        for (int node = nodes.Length - 1; node >= 0; node--)
        {
            int left = nodes[node].Left;
            leaves[node] = left == node ? 1 : leaves[left] + leaves[left + 1];
        }

        List<int> roots = [0];
        var packed = new List<Twig>(leaves[0] / 7);
        Span<int> ends = stackalloc int[Exits];
        while (packed.Count < roots.Count)
        {
            Twig twig = default;
            int count = Cut(&twig, ends, roots[packed.Count], nodes, leaves);
            for (int exit = 0; exit < count; exit++)
            {
                bool isLeaf = leaves[ends[exit]] == 1;
                twig.Next[exit] = isLeaf ? BitConverter.SingleToInt32Bits(means[ends[exit]]) : (roots.Count * sizeof(Twig)) + 1;
                if (!isLeaf)
                {
                    roots.Add(ends[exit]);
                }
            }

            packed.Add(twig);
        }

        return packed;
    }

    /// <summary>
    /// Grows a twig from its root, always at the end with the most leaves, which most rows reach. A branch that would fit in one
    /// twig is taken whole or not at all, since its remnants would each need a twig of their own.
    /// </summary>
    /// <param name="ends">Gets the nodes at which the twig ends, from left to right.</param>
    /// <returns>How many there are.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Cut(Twig* twig, Span<int> ends, int root, Node[] nodes, int[] leaves)
    {
        var leftTurns = new Span<ushort>(twig->LeftTurns, Exits);
        ends[0] = root;
        for (int count = 1; count < Exits; count++)
        {
            int best = 0;
            for (int end = 0; end < count; end++)
            {
                int size = leaves[ends[end]];
                bool isWorthIt = (size > Exits) | (size - 1 <= Exits - count);
                best = Math.Max(best, isWorthIt ? (size * Exits) + end : 0);
            }

            if (best / Exits <= 1)
            {
                return count;
            }

            int chosen = best % Exits;
            (Split split, int left) = nodes[ends[chosen]];
            twig->Features[count] = (byte)(split.Feature + (split.Shift * RowBytes));
            twig->Thresholds[count] = split.Threshold;
            for (int end = count; end > chosen; end--)
            {
                (ends[end], leftTurns[end]) = (ends[end - 1], leftTurns[end - 1]);
            }

            (ends[chosen], ends[chosen + 1]) = (left, left + 1);
            leftTurns[chosen] |= (ushort)(1 << count);
        }

        return Exits;
    }

    /// <summary>The rows that are under way, each with the exit that it took last. There is room for a whole vector after them.</summary>
    private struct Walks
    {
        public fixed int Places[RowsTogether + 16];
        public fixed int Exits[RowsTogether + 16];

        /// <summary>Of all rows. In the end these are their leaves.</summary>
        public fixed int ExitsByPlace[RowsTogether];
    }

    /// <summary>Two lines of the cache.</summary>
    private struct Twig
    {
        /// <summary>Of each split. From 64 up they name the same features, with <see cref="Split.Shift"/> taken off.</summary>
        public fixed byte Features[Exits];

        public fixed byte Thresholds[Exits];

        /// <summary>For each exit, a bit for each split at which the way to it goes left.</summary>
        public fixed ushort LeftTurns[Exits];

        /// <summary>The bits of a leaf's mean, which are even, or one more than the position of the next twig in bytes.</summary>
        public fixed int Next[Exits];
    }
}
