namespace StreamCarbon.Learning.Forests;

/// <param name="OutOfBag">Each training row's prediction by the trees that did not see it; NaN if all did.</param>
public sealed record ForestFit(RandomForest Forest, double[] OutOfBag);

/// <summary>A regression forest (Breiman 2001) with case weights, missing values and categorical features.</summary>
public sealed class RandomForest
{
    private readonly FeatureBins[] bins;
    private readonly Tree[] trees;

    private RandomForest(FeatureBins[] bins, Tree[] trees)
    {
        this.bins = bins;
        this.trees = trees;
    }

    public static ForestFit Train(Dataset data, ForestOptions options) => Train(data, options, poolOfTree: _ => null);

    /// <param name="poolOfTree">The rows that a tree's bootstrap draws from; all, if null.</param>
    internal static ForestFit Train(Dataset data, ForestOptions options, Func<int, int[]?> poolOfTree)
    {
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = options.Threads, CancellationToken = options.Cancellation };
        var bins = new FeatureBins[data.Features.Count];
        byte[][] columns = new byte[bins.Length][];
        Parallel.For(0, bins.Length, parallel, feature =>
        {
            bins[feature] = FeatureBins.Fit(data.Features[feature], data);
            columns[feature] = Array.ConvertAll(data.Features[feature].Values, bins[feature].BinOf);
        });

        byte[] binnedRows = BinRows(bins, data.Columns);
        var trees = new Tree[options.Trees];
        var heldOut = new (int[] Rows, double[] Predictions)[options.Trees];
        Parallel.For(0, trees.Length, parallel, index =>
        {
            var grower = new TreeGrower(columns, data, options.Reseed(index), poolOfTree(index));
            Tree tree = grower.Grow();
            trees[index] = tree;
            double[] predictions = Array.ConvertAll(grower.OutOfBag, row => tree.Predict(binnedRows.AsSpan(row * bins.Length)));
            heldOut[index] = (grower.OutOfBag, predictions);
        });

        return new ForestFit(new RandomForest(bins, trees), AverageInTreeOrder(heldOut, data.Rows));
    }

    public static RandomForest Read(BinaryReader reader) =>
        new(reader.ReadList(() => FeatureBins.Read(reader)), reader.ReadList(() => Tree.Read(reader)));

    public void Write(BinaryWriter writer)
    {
        writer.WriteList(bins, feature => feature.Write(writer));
        writer.WriteList(trees, tree => tree.Write(writer));
    }

    /// <param name="columns">The features in their training order. NaN is missing.</param>
    public double[] Predict(IReadOnlyList<float[]> columns) => PredictByGroup(columns, trees.Length)[0];

    /// <summary>The mean prediction of each run of so many trees.</summary>
    internal double[][] PredictByGroup(IReadOnlyList<float[]> columns, int treesPerGroup)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(columns.Count, bins.Length);
        byte[] binnedRows = BinRows(bins, columns);
        return [.. trees.Chunk(treesPerGroup).Select(group => MeanOf(group, binnedRows, columns[0].Length))];
    }

    private double[] MeanOf(Tree[] group, byte[] binnedRows, int rows)
    {
        double[] sums = new double[rows];
        foreach (Tree tree in group)
        {
            for (int row = 0; row < rows; row++)
            {
                sums[row] += tree.Predict(binnedRows.AsSpan(row * bins.Length));
            }
        }

        return Array.ConvertAll(sums, sum => sum / group.Length);
    }

    /// <summary>Bins the features and lays them out a row at a time, as a walk down a tree reads them.</summary>
    private static byte[] BinRows(FeatureBins[] bins, IReadOnlyList<float[]> columns)
    {
        byte[] binnedRows = new byte[checked(columns[0].Length * bins.Length)];
        for (int feature = 0; feature < bins.Length; feature++)
        {
            float[] values = columns[feature];
            for (int row = 0; row < values.Length; row++)
            {
                binnedRows[(row * bins.Length) + feature] = bins[feature].BinOf(values[row]);
            }
        }

        return binnedRows;
    }

    private static double[] AverageInTreeOrder((int[] Rows, double[] Predictions)[] heldOut, int rowCount)
    {
        var totals = new Mass[rowCount];
        foreach ((int[] rows, double[] predictions) in heldOut)
        {
            for (int index = 0; index < rows.Length; index++)
            {
                totals[rows[index]] += new Mass(1, predictions[index]);
            }
        }

        return Array.ConvertAll(totals, total => total.Mean);
    }
}
