using System.Runtime.CompilerServices;

namespace StreamCarbon.Learning.Forests;

/// <summary>Grows trees on bootstrap samples, one after another. A tree depends on its seed alone, not on what was grown before.</summary>
internal sealed class TreeGrower
{
    private readonly BinnedRows binned;
    private readonly Dataset data;
    private readonly int leafRows;
    private readonly int featuresPerSplit;
    private readonly Histograms histograms;
    private readonly int[] features;
    private readonly int[] draws;

    /// <summary>The running sum of the weights, if rows are drawn by them.</summary>
    private readonly double[]? weightUpTo;
    private readonly Node[] nodes;
    private readonly float[] means;

    // The rows in the bag and their masses. A node's rows are contiguous, and its children's
    // are written to the same stretch of the other buffer.
    private readonly int[][] members;
    private readonly Mass[][] masses;

    public TreeGrower(BinnedRows binned, Dataset data, ForestOptions options)
    {
        this.binned = binned;
        this.data = data;
        leafRows = options.LeafRows;
        featuresPerSplit = Math.Max(1, (int)Math.Round(options.FeatureShare * binned.Features));
        histograms = new Histograms(binned);
        double sum = 0;
        weightUpTo = options.DrawsByWeight ? Array.ConvertAll(data.Weights, weight => sum += weight) : null;
        (features, draws) = (new int[binned.Features], new int[data.Rows]);
        (nodes, means) = (new Node[2 * data.Rows], new float[2 * data.Rows]);
        members = [new int[data.Rows], new int[data.Rows]];
        masses = [new Mass[data.Rows], new Mass[data.Rows]];
    }

    /// <summary>The rows that the last tree never saw.</summary>
    public int[] OutOfBag() => [.. Enumerable.Range(0, draws.Length).Where(row => draws[row] == 0)];

    /// <summary>Depth first, so that a branch's rows stay in the cache until it is finished.</summary>
    /// <param name="pool">The rows that the bootstrap draws from; all, if null.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tree Grow(ulong seed, int[]? pool)
    {
        var random = new SeededRandom(seed);
        var pending = new Stack<Branch>([Bootstrap(random, pool)]);
        int count = 1;
        while (pending.TryPop(out Branch branch))
        {
            means[branch.Node] = Tree.Round(branch.Total.Mean);
            if (branch.Rows.Length <= leafRows || IsPure(branch) || BestSplit(branch, random) is not Split split)
            {
                nodes[branch.Node] = new Node(Split.None, branch.Node);
                continue;
            }

            nodes[branch.Node] = new Node(split, count);
            (Branch left, Branch right) = Partition(branch, split, count);
            pending.Push(right);
            pending.Push(left);
            count += 2;
        }

        return new Tree(nodes[..count], means[..count]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Branch Bootstrap(SeededRandom random, int[]? pool)
    {
        Array.Clear(draws);
        for (int draw = 0; draw < (pool?.Length ?? data.Rows); draw++)
        {
            draws[pool?[random.Next(pool.Length)] ?? AnyRow(random)]++;
        }

        for (int feature = 0; feature < features.Length; feature++)
        {
            features[feature] = feature;
        }

        (int count, Mass total) = (0, default);
        for (int row = 0; row < draws.Length; row++)
        {
            double weight = draws[row] * (weightUpTo is null ? data.Weights[row] : 1);
            members[0][count] = row;
            total += masses[0][count] = new Mass(weight, weight * data.Targets[row]);
            count += draws[row] > 0 ? 1 : 0;
        }

        return new Branch(Node: 0, Buffer: 0, (0, count), total);
    }

    private int AnyRow(SeededRandom random) => weightUpTo is null
        ? random.Next(data.Rows)
        : Array.BinarySearch(weightUpTo, random.NextDouble() * weightUpTo[^1]) is var at && at >= 0 ? at : ~at;

    private bool IsPure(Branch branch)
    {
        // The masses are at hand and the targets are not, so a clear difference between two of them settles most nodes.
        if (branch.Of(masses) is [Mass one, Mass other, ..] && Math.Abs(one.Mean - other.Mean) > 1e-9 * Math.Abs(one.Mean))
        {
            return false;
        }

        ReadOnlySpan<int> rows = branch.Of(members);
        double first = data.Targets[rows[0]];
        foreach (int row in rows[1..])
        {
            if (data.Targets[row] != first)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Tries a random few of the features, and more of them, one at a time, only if all those are constant here.</summary>
    private Split? BestSplit(Branch branch, SeededRandom random)
    {
        for (int tried = 0, batch = featuresPerSplit; tried < features.Length; tried += batch, batch = 1)
        {
            for (int next = tried; next < tried + batch; next++)
            {
                int pick = next + random.Next(features.Length - next);
                (features[next], features[pick]) = (features[pick], features[next]);
            }

            if (histograms.BestSplit(features.AsSpan(tried, batch), branch.Of(members), branch.Of(masses), branch.Total) is Split split)
            {
                return split;
            }
        }

        return null;
    }

    /// <summary>Which side a row takes cannot be foreseen, so each is written to both ends, and only one end moves on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Branch Left, Branch Right) Partition(Branch branch, Split split, int leftNode)
    {
        Branch moved = branch with { Buffer = 1 - branch.Buffer };
        ReadOnlySpan<byte> tested = binned.Bytes.AsSpan(split.Feature);
        ReadOnlySpan<int> fromMembers = branch.Of(members);
        ReadOnlySpan<Mass> fromMasses = branch.Of(masses);
        Span<int> toMembers = moved.Of(members);
        Span<Mass> toMasses = moved.Of(masses);
        int front = 0;
        int back = fromMembers.Length - 1;
        for (int index = 0; index < fromMembers.Length; index++)
        {
            int goesRight = split.Side(tested[fromMembers[index] * binned.Features]);
            toMembers[front] = toMembers[back] = fromMembers[index];
            toMasses[front] = toMasses[back] = fromMasses[index];
            front += 1 - goesRight;
            back -= goesRight;
        }

        return (
            new Branch(leftNode, moved.Buffer, (branch.Rows.Start, front), Sum(toMasses[..front])),
            new Branch(leftNode + 1, moved.Buffer, (branch.Rows.Start + front, toMasses.Length - front), Sum(toMasses[front..])));
    }

    private static Mass Sum(ReadOnlySpan<Mass> parts)
    {
        Mass total = default;
        foreach (Mass part in parts)
        {
            total += part;
        }

        return total;
    }

    private readonly record struct Branch(int Node, int Buffer, (int Start, int Length) Rows, Mass Total)
    {
        public Span<T> Of<T>(T[][] buffers) => buffers[Buffer].AsSpan(Rows.Start, Rows.Length);
    }
}
