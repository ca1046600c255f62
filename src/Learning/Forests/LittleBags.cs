using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Learning.Forests;

/// <summary>
/// Replicates of a forest, whose spread is its sampling variance: the bootstrap of little bags (Sexton and Laake 2009).
/// Each replicate is a few trees that share one half of the data.
/// </summary>
/// <remarks>
/// Single trees differ far more than forests do. That noise does not vanish from a few trees either, so its share of
/// the replicates' variance is measured from the trees within each, and left for the caller to take out.
/// </remarks>
public sealed class LittleBags
{
    private const int NoiseRows = 2000;

    private readonly RandomForest trees;
    private readonly int treesPerReplicate;

    private LittleBags(RandomForest trees, int replicates, int treesPerReplicate, double signalShare)
    {
        this.trees = trees;
        this.treesPerReplicate = treesPerReplicate;
        Replicates = replicates;
        SignalShare = signalShare;
    }

    public int Replicates { get; }

    /// <summary>The share of a row's variance among replicates that comes from the data, and not from having few trees.</summary>
    public double SignalShare { get; }

    /// <param name="groups">Each row's group, of which there are at least two. Rows whose errors are correlated belong in one.</param>
    /// <param name="options">Its number of trees is for each replicate, and at least two.</param>
    public static LittleBags Train(Dataset data, IReadOnlyList<long> groups, int replicates, ForestOptions options)
    {
        int[][] halves =
            [.. Enumerable.Range(0, replicates).Select(half => Folds.Deal(groups, 2, options.Reseed(-3 - half).Seed)[half % 2])];
        ForestOptions all = options.Reseed(-2) with { Trees = replicates * options.Trees };
        RandomForest trees = RandomForest.Train(data, all, tree => halves[tree / options.Trees]).Forest;

        Dataset some = data.Select(SeededRandom.Choose(data.Rows, NoiseRows, options.Seed));
        double[][][] byReplicate = [.. trees.PredictByGroup(new FeatureTable(some.Columns), 1).Chunk(options.Trees)];
        double between = 0;
        double within = 0;
        for (int row = 0; row < some.Rows; row++)
        {
            between += byReplicate.Select(replicate => replicate.Average(tree => tree[row])).Variance();
            within += byReplicate.Average(replicate => replicate.Select(tree => tree[row]).Variance()) / options.Trees;
        }

        return new LittleBags(trees, replicates, options.Trees, between > 0 ? Math.Max(0, 1 - (within / between)) : 1);
    }

    public static LittleBags Read(BinaryReader reader) =>
        new(RandomForest.Read(reader), reader.ReadInt32(), reader.ReadInt32(), reader.ReadDouble());

    public void Write(BinaryWriter writer)
    {
        trees.Write(writer);
        writer.Write(Replicates);
        writer.Write(treesPerReplicate);
        writer.Write(SignalShare);
    }

    /// <summary>
    /// A row after another, each replicate's departure from their mean, scaled so that the squares add up to the variance.
    /// The departures of any weighted sum of rows are the same weighted sum of these.
    /// </summary>
    /// <param name="predictions">From <see cref="Predict"/>.</param>
    public static Half[] Departures(double[][] predictions, Range rows)
    {
        if (predictions.Length == 0)
        {
            return [];
        }

        int count = rows.GetOffsetAndLength(predictions[0].Length).Length;
        double[] means = new double[count];
        Array.ForEach(predictions, replicate => TensorPrimitives.Add(means, replicate.AsSpan(rows), means));
        TensorPrimitives.Divide(means, predictions.Length, means);

        var departures = GC.AllocateUninitializedArray<Half>(count * predictions.Length);
        (double[] differences, float[] singles, Half[] halves) = (new double[count], new float[count], new Half[count]);
        for (int replicate = 0; replicate < predictions.Length; replicate++)
        {
            TensorPrimitives.Subtract(predictions[replicate].AsSpan(rows), means, differences);
            TensorPrimitives.Multiply(differences, 1 / Math.Sqrt(predictions.Length - 1), differences);
            TensorPrimitives.ConvertTruncating<double, float>(differences, singles);
            TensorPrimitives.ConvertToHalf(singles, halves);
            for (int row = 0; row < halves.Length; row++)
            {
                departures[(row * predictions.Length) + replicate] = halves[row];
            }
        }

        return departures;
    }

    /// <returns>Each replicate's predictions.</returns>
    public double[][] Predict(FeatureTable table) => trees.PredictByGroup(table, treesPerReplicate);
}
