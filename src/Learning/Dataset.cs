namespace StreamCarbon.Learning;

/// <summary>One predictor's values, a row each. NaN is missing.</summary>
/// <param name="IsCategorical">If so, the values are names of classes, and their order means nothing.</param>
public sealed record Feature(float[] Values, bool IsCategorical = false);

/// <summary>Rows to learn from.</summary>
public sealed class Dataset
{
    /// <param name="weights">Case weights, all above zero; equal if null.</param>
    public Dataset(IReadOnlyList<Feature> features, double[] targets, double[]? weights = null)
    {
        weights ??= [.. Enumerable.Repeat(1.0, targets.Length)];
        if (features.Count is 0 or > ushort.MaxValue || targets.Length == 0)
        {
            throw new ArgumentException("A dataset needs at least one row, and 1 to 65,535 features.");
        }

        if (weights.Length != targets.Length || features.Any(feature => feature.Values.Length != targets.Length))
        {
            throw new ArgumentException("Features, targets and weights must have the same number of rows.");
        }

        if (!targets.All(double.IsFinite) || !weights.All(weight => weight > 0 && double.IsFinite(weight)))
        {
            throw new ArgumentException("Targets must be finite, and weights finite and above zero.");
        }

        Features = features;
        Targets = targets;
        Weights = weights;
    }

    public IReadOnlyList<Feature> Features { get; }

    public double[] Targets { get; }

    public double[] Weights { get; }

    public int Rows => Targets.Length;

    public IReadOnlyList<float[]> Columns => [.. Features.Select(feature => feature.Values)];

    public Dataset WithTargets(double[] targets) => new(Features, targets, Weights);

    public Dataset Select(int[] rows) => new(
        [.. Features.Select(feature => feature with { Values = Pick(feature.Values, rows) })],
        Pick(Targets, rows),
        Pick(Weights, rows));

    private static T[] Pick<T>(T[] values, int[] rows) => Array.ConvertAll(rows, row => values[row]);
}
