using System.Numerics.Tensors;

namespace StreamCarbon.Learning.Forests;

/// <summary>A forest that also gives quantiles: those of the training rows that share a leaf with the new one (Meinshausen 2006).</summary>
/// <remarks>
/// Each leaf keeps its rows' weighted distribution function at fixed knots, so a prediction is a sum of short arrays, whatever the
/// number of rows.
/// </remarks>
public sealed class QuantileForest
{
    private const int Knots = 128;

    private readonly RandomForest forest;
    private readonly double[] knots;

    /// <summary>For each tree and node, the share of its weight up to each knot. It is empty unless the node is a leaf.</summary>
    private readonly float[][][] shares;

    private QuantileForest(RandomForest forest, double[] knots, float[][][] shares) =>
        (this.forest, this.knots, this.shares) = (forest, knots, shares);

    public static QuantileForest Train(Dataset data, ForestOptions options)
    {
        RandomForest forest = RandomForest.Train(data, options).Forest;

        // The knots crowd toward both tails, where the quantiles of an interval lie.
        double[] sorted = [.. data.Targets.Order()];
        double[] knots =
        [
            .. Enumerable.Range(0, Knots)
                .Select(knot => sorted[(int)Math.Round((sorted.Length - 1) * (1 - Math.Cos(Math.PI * knot / (Knots - 1))) / 2)])
                .Distinct(),
        ];
        int[] knotOfRow = Array.ConvertAll(data.Targets, target => Array.BinarySearch(knots, target) is var at && at >= 0 ? at : ~at);
        return new QuantileForest(
            forest, knots, [.. forest.Leaves(data.Columns).Select(leaves => SharesOf(leaves, knotOfRow, data.Weights, knots.Length))]);
    }

    public static QuantileForest Read(BinaryReader reader) =>
        new(RandomForest.Read(reader), reader.ReadArray<double>(), reader.ReadList(() => reader.ReadList(reader.ReadArray<float>)));

    public void Write(BinaryWriter writer)
    {
        forest.Write(writer);
        writer.WriteArray(knots);
        writer.WriteList(shares, tree => writer.WriteList(tree, writer.WriteArray));
    }

    public double[] Means(IReadOnlyList<float[]> columns) => forest.Predict(columns);

    /// <returns>For each probability, the quantile of every row.</returns>
    public double[][] Quantiles(IReadOnlyList<float[]> columns, params double[] probabilities)
    {
        int[][] leaves = [.. forest.Leaves(columns)];
        double[][] quantiles = Array.ConvertAll(probabilities, _ => new double[columns[0].Length]);
        float[] sum = new float[knots.Length];
        for (int row = 0; row < columns[0].Length; row++)
        {
            Array.Clear(sum);
            for (int tree = 0; tree < leaves.Length; tree++)
            {
                TensorPrimitives.Add(sum, shares[tree][leaves[tree][row]], sum);
            }

            for (int index = 0; index < probabilities.Length; index++)
            {
                quantiles[index][row] = Invert(sum, probabilities[index] * sum[^1]);
            }
        }

        return quantiles;
    }

    /// <summary>Every row counts, in the bag or not, so no leaf is empty.</summary>
    private static float[][] SharesOf(int[] leafOfRow, int[] knotOfRow, double[] weights, int knots)
    {
        float[][] shares = [.. Enumerable.Repeat(Array.Empty<float>(), leafOfRow.Max() + 1)];
        foreach (IGrouping<int, int> leaf in Enumerable.Range(0, leafOfRow.Length).GroupBy(row => leafOfRow[row]))
        {
            double[] masses = new double[knots];
            foreach (int row in leaf)
            {
                masses[knotOfRow[row]] += weights[row];
            }

            (double total, double upTo) = (masses.Sum(), 0);
            shares[leaf.Key] = Array.ConvertAll(masses, mass => (float)((upTo += mass) / total));
        }

        return shares;
    }

    private double Invert(float[] upTo, double wanted)
    {
        int knot = 0;
        while (knot < upTo.Length - 1 && upTo[knot] < wanted)
        {
            knot++;
        }

        return knot == 0 ? knots[0] : double.Lerp(knots[knot - 1], knots[knot], (wanted - upTo[knot - 1]) / (upTo[knot] - upTo[knot - 1]));
    }
}
