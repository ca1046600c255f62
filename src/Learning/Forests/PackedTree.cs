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

        Walks walking = default;
        Walks arrived = default;
        fixed (byte* bytes = rows.Bytes)
        {
            for (int first = 0; first < rows.Count; first += RowsTogether)
            {
                walking.Start(Math.Min(RowsTogether, rows.Count - first));
                arrived.Count = 0;
                while (walking.Count > 0)
                {
                    Step(&walking, bytes + ((nint)first * rows.Features), (uint)rows.Features);
                    SetArrivalsAside(&walking, &arrived);
                }

                Add(&arrived, sums[first..]);
            }
        }

        GC.KeepAlive(memory);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Cross(Twig* twig, byte* row)
    {
        Vector512<byte> bins = Vector512.Load(row);
        Vector128<byte> tested = Avx512Vbmi
            .PermuteVar64x8x2(bins, Vector512.Load((byte*)twig), bins + Vector512<byte>.AllBitsSet).GetLower().GetLower();
        uint goRight = Vector128.GreaterThan(tested, Vector128.Load(twig->Thresholds)).ExtractMostSignificantBits();
        Vector256<ushort> objections = Vector256.Create((ushort)goRight) & Vector256.Load(twig->LeftTurns);
        uint open = Vector256.Equals(objections, Vector256<ushort>.Zero).ExtractMostSignificantBits();
        return twig->Next[(uint)BitOperations.TrailingZeroCount(open)];
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void SetArrivalsAside(Walks* walking, Walks* arrived)
    {
        (int count, int kept, int left) = (walking->Count, 0, arrived->Count);
        for (int first = 0; first < count; first += Vector512<int>.Count)
        {
            Vector512<int> places = Vector512.Load(walking->Places + first);
            Vector512<int> exits = Vector512.Load(walking->Exits + first);
            Vector512<int> isWalk = Vector512.LessThan(Vector512<int>.Indices, Vector512.Create(count - first));
            Vector512<int> goesOn = Vector512.Equals(exits & isWalk & Vector512<int>.One, Vector512<int>.One);
            Vector512<int> isAtLeaf = Vector512.AndNot(isWalk, goesOn);
            kept += walking->Put(kept, goesOn, places, exits);
            left += arrived->Put(left, isAtLeaf, places, exits);
        }

        (walking->Count, arrived->Count) = (kept, left);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Add(Walks* arrived, Span<double> sums)
    {
        for (nint walk = 0, count = arrived->Count; walk < count; walk++)
        {
            sums[arrived->Places[walk]] += ((float*)arrived->Exits)[walk];
        }
    }

    /// <summary>All rows take a step together, so that the processor can overlap their loads. Nothing here branches on them.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Step(Walks* walks, byte* rows, uint stride)
    {
        byte* origin = (byte*)twigs - 1;
        for (nint walk = 0, count = walks->Count; walk < count; walk++)
        {
            walks->Exits[walk] = Cross((Twig*)(origin + (uint)walks->Exits[walk]), rows + ((uint)walks->Places[walk] * stride));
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

    /// <summary>Rows, each with the exit that it took last. There is room for a whole vector after them.</summary>
    private struct Walks
    {
        public fixed int Places[RowsTogether + 16];
        public fixed int Exits[RowsTogether + 16];
        public int Count;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Start(int count)
        {
            Count = count;
            for (int first = 0; first < count; first += Vector512<int>.Count)
            {
                Vector512.CreateSequence(first, 1).StoreUnsafe(ref Places[first]);
                Vector512<int>.One.StoreUnsafe(ref Exits[first]);
            }
        }

        /// <returns>How many were chosen.</returns>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Put(int position, Vector512<int> chosen, Vector512<int> places, Vector512<int> exits)
        {
            Avx512F.Compress(places, chosen, places).StoreUnsafe(ref Places[position]);
            Avx512F.Compress(exits, chosen, exits).StoreUnsafe(ref Exits[position]);
            return BitOperations.PopCount(chosen.ExtractMostSignificantBits());
        }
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
