using System.Numerics.Tensors;
using StreamCarbon.Learning.Stacking;

namespace StreamCarbon.Learning.Forests;

/// <param name="OutOfBag">Each training row's prediction by the trees that did not see it; NaN if all did.</param>
public sealed record ForestFit(RandomForest Forest, double[] OutOfBag);

/// <summary>A regression forest (Breiman 2001) with case weights, missing values and categorical features.</summary>
public sealed class RandomForest : IRegressor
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
        Parallel.For(0, bins.Length, parallel, feature => bins[feature] = FeatureBins.Fit(data.Features[feature], data));

        var binned = new BinnedRows(bins, data.Columns, Range.All);
        var trees = new Tree[options.Trees];
        var heldOut = new (int[] Rows, double[] Predictions)[options.Trees];
        TreeGrower Grow(int index, ParallelLoopState loop, TreeGrower grower)
        {
            Tree tree = trees[index] = grower.Grow(options.Reseed(index).Seed, poolOfTree(index));
            int[] rows = grower.OutOfBag();
            heldOut[index] = (rows, new double[rows.Length]);
            tree.AddPredictions(binned.Select(rows), heldOut[index].Predictions);
            return grower;
        }

        Parallel.For(0, trees.Length, parallel, () => new TreeGrower(binned, data, options), Grow, _ => { });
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
    /// <param name="threads">The result is the same for any number.</param>
    public double[] Predict(IReadOnlyList<float[]> columns, int threads = 1) => Predict(new FeatureTable(columns), threads);

    double[] IRegressor.Predict(IReadOnlyList<float[]> columns) => Predict(columns);

    /// <summary>For each tree, the leaf that each row ends in.</summary>
    internal IEnumerable<int[]> Leaves(IReadOnlyList<float[]> columns)
    {
        var rows = new BinnedRows(bins, columns, Range.All);
        return trees.Select(tree => Enumerable.Range(0, rows.Count).Select(row => tree.LeafOf(rows, row)).ToArray());
    }

    internal double[] Predict(FeatureTable table, int threads = 1) => PredictByGroup(table, trees.Length, threads)[0];

    /// <summary>The mean prediction of each run of so many trees.</summary>
    internal double[][] PredictByGroup(FeatureTable table, int treesPerGroup, int threads = 1)
    {
        Tree[][] groups = [.. trees.Chunk(treesPerGroup)];
        double[][] means = Array.ConvertAll(groups, _ => new double[table.Rows]);
        Parallel.For(0, table.Batches, new ParallelOptions { MaxDegreeOfParallelism = threads }, batch =>
        {
            BinnedRows binned = table.Bin(bins, batch);
            foreach ((Tree[] group, double[] results) in groups.Zip(means))
            {
                Span<double> sums = results.AsSpan(table.RowsOf(batch));
                foreach (Tree tree in group)
                {
                    tree.AddPredictions(binned, sums);
                }

                TensorPrimitives.Divide(sums, group.Length, sums);
            }
        });
        return means;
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
