using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;

namespace StreamCarbon.Learning.Boosting;

public sealed record BoostingOptions
{
    public int Rounds { get; init; } = 120;

    public int Leaves { get; init; } = 24;

    public double Rate { get; init; } = 0.1;

    /// <summary>Of the features that each tree may use.</summary>
    public double FeatureShare { get; init; } = 1;

    /// <summary>The most steps into which a feature is cut.</summary>
    public int Bins { get; init; } = 255;

    /// <summary>Of each row; equal if null.</summary>
    public double[]? Weights { get; init; }
}

/// <summary>Gradient-boosted regression trees, trained by ML.NET's FastTree. A missing value counts as the feature's mean.</summary>
/// <remarks>The trees are copied out of ML.NET, whose own file holds clock times and so could not be named by its hash.</remarks>
public sealed class BoostedTrees
{
    private const int LeafRows = 10;

    private readonly float[] means;
    private readonly double baseline;
    private readonly Tree[] trees;

    private BoostedTrees(float[] means, double baseline, Tree[] trees)
    {
        this.means = means;
        this.baseline = baseline;
        this.trees = trees;
    }

    public static BoostedTrees Train(IReadOnlyList<float[]> columns, double[] targets, int seed, BoostingOptions? options = null)
    {
        options ??= new BoostingOptions();
        double[] weights = options.Weights ?? [.. targets.Select(_ => 1.0)];
        double meanWeight = weights.Average();
        float[] means = [.. columns.Select(values => values.Where(value => !float.IsNaN(value)).DefaultIfEmpty().Average())];
        double baseline = targets.Zip(weights, (target, weight) => target * weight).Average() / meanWeight;
        Example[] examples =
        [
            .. targets.Select((target, row) => new Example
            {
                Features = RowOf(columns, row, means),
                Label = (float)(target - baseline),
                Weight = (float)(weights[row] / meanWeight),
            }),
        ];

        // FastTree refuses data on which it can make no split.
        bool Splits(int feature) => examples.Select(example => example.Features[feature]).Order().ToArray() is var sorted
            && sorted[LeafRows - 1] < sorted[^LeafRows];
        bool canLearn = targets.Length >= 2 * LeafRows && targets.Min() < targets.Max() && Enumerable.Range(0, columns.Count).Any(Splits);
        return new BoostedTrees(means, baseline, canLearn ? Boost(examples, seed, options) : []);
    }

    public static BoostedTrees Read(BinaryReader reader) => new(
        reader.ReadArray<float>(),
        reader.ReadDouble(),
        reader.ReadList(() => new Tree(reader.ReadArray<Branch>(), reader.ReadArray<double>())));

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(means);
        writer.Write(baseline);
        writer.WriteList(trees, tree =>
        {
            writer.WriteArray(tree.Branches);
            writer.WriteArray(tree.Leaves);
        });
    }

    /// <summary>The model as it was after so many rounds.</summary>
    public BoostedTrees First(int rounds) => new(means, baseline, [.. trees.Take(rounds)]);

    public double[] Predict(IReadOnlyList<float[]> columns) => [.. columns[0].Select((_, row) => Predict(columns, row))];

    public double Predict(IReadOnlyList<float[]> columns, int row)
    {
        float[] features = RowOf(columns, row, means);
        double sum = baseline;
        foreach (Tree tree in trees)
        {
            sum += tree.Predict(features);
        }

        return sum;
    }

    private static float[] RowOf(IReadOnlyList<float[]> columns, int row, float[] means) =>
        [.. columns.Select((values, feature) => float.IsNaN(values[row]) ? means[feature] : values[row])];

    private static Tree[] Boost(Example[] examples, int seed, BoostingOptions chosen)
    {
        var context = new MLContext(seed);
        var schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, examples[0].Features.Length);
        var options = new FastTreeRegressionTrainer.Options
        {
            NumberOfTrees = chosen.Rounds,
            NumberOfLeaves = chosen.Leaves,
            MaximumBinCountPerFeature = chosen.Bins,
            LearningRate = chosen.Rate,
            FeatureFraction = chosen.FeatureShare,
            ExampleWeightColumnName = chosen.Weights is null ? null : nameof(Example.Weight),
            MinimumExampleCountPerLeaf = LeafRows,
            Seed = seed,

            // With more threads, the order of its sums, and so the model, would depend on the machine.
            NumberOfThreads = 1,
        };
        RegressionTreeEnsemble ensemble =
            context.Regression.Trainers.FastTree(options).Fit(context.Data.LoadFromEnumerable(examples, schema)).Model.TrainedTreeEnsemble;
        return [.. ensemble.Trees.Zip(ensemble.TreeWeights, Copy)];
    }

    private static Tree Copy(RegressionTree tree, double weight) => new(
        [
            .. from node in Enumerable.Range(0, tree.NumberOfNodes)
               select new Branch(
                   tree.NumericalSplitFeatureIndexes[node],
                   tree.NumericalSplitThresholds[node],
                   tree.LeftChild[node],
                   tree.RightChild[node]),
        ],
        [.. tree.LeafValues.Select(value => weight * value)]);

    /// <summary>A negative child is the complement of a leaf's index.</summary>
    private readonly record struct Branch(int Feature, float Threshold, int Left, int Right);

    private sealed record Tree(Branch[] Branches, double[] Leaves)
    {
        public double Predict(float[] features)
        {
            int node = Branches.Length > 0 ? 0 : ~0;
            while (node >= 0)
            {
                Branch branch = Branches[node];
                node = features[branch.Feature] <= branch.Threshold ? branch.Left : branch.Right;
            }

            return Leaves[~node];
        }
    }

    private sealed class Example
    {
        public required float[] Features { get; init; }

        public required float Label { get; init; }

        public required float Weight { get; init; }
    }
}
