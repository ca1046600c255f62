namespace StreamCarbon.Learning.Spatial;

/// <param name="Distance">The mean distance of the pairs.</param>
/// <param name="Gamma">Half their mean squared difference.</param>
public readonly record struct Lag(long Pairs, double Distance, double Gamma);

/// <summary>Gathers pairs of values by the distance between them (Matheron's estimator).</summary>
/// <param name="upperEdges">Ascending. A pair beyond the last is ignored.</param>
public sealed class EmpiricalVariogram(double[] upperEdges)
{
    private readonly (long Pairs, double Distances, double Squares)[] bins = new (long, double, double)[upperEdges.Length];

    /// <summary>The bins that have any pair.</summary>
    public Lag[] Lags =>
        [.. bins.Where(bin => bin.Pairs > 0).Select(bin => new Lag(bin.Pairs, bin.Distances / bin.Pairs, bin.Squares / (2 * bin.Pairs)))];

    public void Add(double distance, double difference)
    {
        int bin = upperEdges.AsSpan().BinarySearch(distance) is var index && index >= 0 ? index : ~index;
        if (bin < bins.Length)
        {
            bins[bin] = (bins[bin].Pairs + 1, bins[bin].Distances + distance, bins[bin].Squares + (difference * difference));
        }
    }
}
