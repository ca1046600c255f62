namespace StreamCarbon.Learning.Forests;

/// <summary>Grows one tree on a bootstrap sample. The tree depends on its seed alone, not on the thread that grows it.</summary>
internal sealed class TreeGrower
{
    private readonly byte[][] columns;
    private readonly double[] targets;
    private readonly int leafRows;
    private readonly int featuresPerSplit;
    private readonly SeededRandom random;
    private readonly Histogram histogram = new();
    private readonly int[] features;

    // The rows in the bag and their masses, reordered together so that each node's are contiguous.
    private readonly int[] rows;
    private readonly Mass[] masses;

    /// <param name="columns">The binned features.</param>
    /// <param name="pool">The rows that the bootstrap draws from; all, if null.</param>
    public TreeGrower(byte[][] columns, Dataset data, ForestOptions options, int[]? pool)
    {
        this.columns = columns;
        targets = data.Targets;
        leafRows = options.LeafRows;
        featuresPerSplit = Math.Max(1, (int)Math.Round(options.FeatureShare * columns.Length));
        random = new SeededRandom(options.Seed);
        features = [.. Enumerable.Range(0, columns.Length)];

        int[] draws = new int[data.Rows];
        for (int draw = 0; draw < (pool?.Length ?? data.Rows); draw++)
        {
            draws[pool?[random.Next(pool.Length)] ?? random.Next(data.Rows)]++;
        }

        rows = [.. Enumerable.Range(0, data.Rows).Where(row => draws[row] > 0)];
        OutOfBag = [.. Enumerable.Range(0, data.Rows).Where(row => draws[row] == 0)];
        masses = Array.ConvertAll(rows, row => new Mass(draws[row] * data.Weights[row], draws[row] * data.Weights[row] * targets[row]));
    }

    /// <summary>The rows that this tree never sees.</summary>
    public int[] OutOfBag { get; }

    public Tree Grow()
    {
        var nodes = new List<Node>();
        var means = new List<double>();
        var spans = new List<(int Start, int End)> { (0, rows.Length) };
        for (int index = 0; index < spans.Count; index++)
        {
            (int start, int end) = spans[index];
            Mass total = Total(start, end);
            means.Add(total.Mean);
            if (end - start <= leafRows || IsPure(start, end) || BestSplit(start, end, total) is not Split split)
            {
                nodes.Add(new Node(Split.None, index));
                continue;
            }

            int middle = Partition(start, end, split);
            nodes.Add(new Node(split, spans.Count));
            spans.Add((start, middle));
            spans.Add((middle, end));
        }

        return new Tree([.. nodes], [.. means]);
    }

    private Mass Total(int start, int end)
    {
        Mass total = default;
        for (int index = start; index < end; index++)
        {
            total += masses[index];
        }

        return total;
    }

    private bool IsPure(int start, int end)
    {
        int index = start + 1;
        while (index < end && targets[rows[index]] == targets[rows[start]])
        {
            index++;
        }

        return index == end;
    }

    /// <summary>Tries a random few of the features, and more of them only if all those are constant here.</summary>
    private Split? BestSplit(int start, int end, Mass total)
    {
        (Split Split, double Gain) best = (Split.None, -1);
        for (int tried = 0; tried < features.Length && (tried < featuresPerSplit || best.Gain < 0); tried++)
        {
            int pick = tried + random.Next(features.Length - tried);
            (features[tried], features[pick]) = (features[pick], features[tried]);

            int feature = features[tried];
            var candidate = histogram.BestSplit(feature, columns[feature], rows.AsSpan(start..end), masses.AsSpan(start..end), total);
            if (candidate.Gain > best.Gain)
            {
                best = candidate;
            }
        }

        return best.Gain < 0 ? null : best.Split;
    }

    /// <summary>Moves the rows that go left to the front, and returns where the others start.</summary>
    private int Partition(int start, int end, Split split)
    {
        byte[] column = columns[split.Feature];
        int middle = start;
        for (int index = start; index < end; index++)
        {
            if (!split.GoesRight(column[rows[index]]))
            {
                (rows[middle], rows[index]) = (rows[index], rows[middle]);
                (masses[middle], masses[index]) = (masses[index], masses[middle]);
                middle++;
            }
        }

        return middle;
    }
}
