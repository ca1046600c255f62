using MathNet.Numerics.Statistics;

namespace StreamCarbon.Learning.Applicability;

/// <summary>
/// The rows that are no further from the training data than its own rows were when they were held out, so that the held-out error
/// can be expected to hold for them (Meyer and Pebesma 2021).
/// </summary>
public sealed class ApplicabilityArea
{
    /// <summary>The mean distance and the threshold are taken from at most so many training rows.</summary>
    private const int SampledRows = 3_000;

    /// <summary>A feature with less than this share of the greatest importance adds next to nothing to a distance.</summary>
    private const double LeastImportance = 0.01;

    private readonly NumericCoding coding;
    private readonly float[][] points;
    private readonly Seen[] seen;
    private readonly float thresholdSquared;
    private readonly Lazy<KdTree> tree;

    private ApplicabilityArea(NumericCoding coding, float[][] points, Seen[] seen, double meanDistance, float thresholdSquared)
    {
        (this.coding, this.points, this.seen, MeanDistance, this.thresholdSquared) = (coding, points, seen, meanDistance, thresholdSquared);
        tree = new(() => new KdTree(points, new int[points[0].Length]));
    }

    /// <summary>Between two training rows.</summary>
    public double MeanDistance { get; }

    /// <summary>The greatest dissimilarity that is inside.</summary>
    public double Threshold => Math.Sqrt(thresholdSquared) / MeanDistance;

    /// <param name="importance">Of each feature. If none has any, all count alike.</param>
    /// <param name="folds">At least two. A training row's distance leaves out its own.</param>
    /// <returns>Null if all training rows are alike.</returns>
    public static ApplicabilityArea? Fit(IReadOnlyList<Feature> features, IReadOnlyList<double> importance, int[][] folds)
    {
        double most = importance.Max();
        NumericCoding coding = NumericCoding.Fit(features)
            .Weighted([.. importance.Select(rise => most <= 0 ? 1 : rise < LeastImportance * most ? 0 : rise / most)]);
        float[][] points = coding.Apply([.. features.Select(feature => feature.Values)]);
        int[] sampled = SeededRandom.Choose(features[0].Values.Length, SampledRows, seed: 0);
        double meanDistance = MeanDistanceOf([.. sampled.Select(row => Array.ConvertAll(points, column => column[row]))]);
        if (!(meanDistance > 0))
        {
            return null;
        }

        int[] foldOfRow = new int[points[0].Length];
        foreach ((int fold, int[] rows) in folds.Index())
        {
            Array.ForEach(rows, row => foldOfRow[row] = fold);
        }

        KdTree.Search search = new KdTree(points, foldOfRow).NewSearch();
        double[] distances = Array.ConvertAll(sampled, row => Math.Sqrt(Aim(search, points, row).NearestSquared(skipping: foldOfRow[row])));
        (double lower, double upper) =
            (distances.QuantileCustom(0.25, QuantileDefinition.R7), distances.QuantileCustom(0.75, QuantileDefinition.R7));
        double threshold = Math.Min(upper + (1.5 * (upper - lower)), distances.Max());
        return new ApplicabilityArea(
            coding, points, [.. coding.Features.Distinct().Select(index => Seen.Of(features[index], index))], meanDistance,
            (float)(threshold * threshold));
    }

    public static ApplicabilityArea Read(BinaryReader reader) => new(
        NumericCoding.Read(reader),
        reader.ReadList(reader.ReadArray<float>),
        reader.ReadList(() => new Seen(reader.ReadInt32(), reader.ReadBoolean(), reader.ReadArray<float>())),
        reader.ReadDouble(),
        reader.ReadSingle());

    public void Write(BinaryWriter writer)
    {
        coding.Write(writer);
        writer.WriteList(points, writer.WriteArray);
        writer.WriteList(seen, feature =>
        {
            writer.Write(feature.Feature);
            writer.Write(feature.HasMissing);
            writer.WriteArray(feature.Classes);
        });
        writer.Write(MeanDistance);
        writer.Write(thresholdSquared);
    }

    /// <summary>A row is also outside if it lacks a value, or has a class, as no training row did.</summary>
    public bool[] Contains(IReadOnlyList<float[]> columns) => Contains(columns, out _);

    /// <summary>The distance of each row to the nearest training row, over the mean distance.</summary>
    public double[] Dissimilarities(IReadOnlyList<float[]> columns)
    {
        (float[][] coded, KdTree.Search search) = (coding.Apply(columns), tree.Value.NewSearch());
        return [.. Enumerable.Range(0, columns[0].Length)
            .Select(row => Math.Sqrt(Aim(search, coded, row).NearestSquared()) / MeanDistance)];
    }

    internal bool[] Contains(IReadOnlyList<float[]> columns, out long pairsCompared)
    {
        (float[][] coded, KdTree.Search search) = (coding.Apply(columns), tree.Value.NewSearch());
        bool[] isInside = new bool[columns[0].Length];
        for (int row = 0; row < isInside.Length; row++)
        {
            isInside[row] = Aim(search, coded, row).HasWithin(thresholdSquared);
        }

        Array.ForEach(seen, feature => feature.Exclude(columns[feature.Feature], isInside));
        pairsCompared = search.PointsCompared;
        return isInside;
    }

    private static KdTree.Search Aim(KdTree.Search search, float[][] columns, int row)
    {
        for (int dimension = 0; dimension < columns.Length; dimension++)
        {
            search.Query[dimension] = columns[dimension][row];
        }

        return search;
    }

    private static double MeanDistanceOf(float[][] rows)
    {
        double sum = 0;
        for (int one = 0; one < rows.Length; one++)
        {
            foreach (float[] other in rows.AsSpan(0, one))
            {
                double squares = 0;
                for (int dimension = 0; dimension < other.Length; dimension++)
                {
                    double apart = rows[one][dimension] - other[dimension];
                    squares += apart * apart;
                }

                sum += Math.Sqrt(squares);
            }
        }

        return sum / (rows.Length * (rows.Length - 1.0) / 2);
    }

    /// <param name="Classes">In order. Empty for a quantity.</param>
    private sealed record Seen(int Feature, bool HasMissing, float[] Classes)
    {
        public static Seen Of(Feature feature, int index) => new(
            index, feature.Values.Any(float.IsNaN), feature.IsCategorical
                ? [.. feature.Values.Where(float.IsFinite).Distinct().Order()]
                : []);

        public void Exclude(float[] values, bool[] isInside)
        {
            for (int row = 0; row < values.Length; row++)
            {
                isInside[row] &= float.IsNaN(values[row])
                    ? HasMissing
                    : Classes.Length == 0 || Array.BinarySearch(Classes, values[row]) >= 0;
            }
        }
    }
}
