using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace StreamCarbon.Learning.Series;

/// <summary>
/// The Mann-Kendall test for a monotonic trend, by the normal approximation, with the corrections for ties and continuity.
/// </summary>
/// <param name="P">Two-sided. It is 1 for a constant series.</param>
/// <param name="SenSlope">The median of the slopes between all pairs (Sen 1968).</param>
public sealed record MannKendall(int S, double Variance, double Z, double P, double SenSlope)
{
    /// <param name="times">At least two, ascending.</param>
    public static MannKendall Of(double[] times, double[] values)
    {
        int count = values.Length;
        double[] slopes = new double[count * (count - 1) / 2];
        int pair = 0;
        for (int later = 1; later < count; later++)
        {
            for (int earlier = 0; earlier < later; earlier++)
            {
                slopes[pair++] = (values[later] - values[earlier]) / (times[later] - times[earlier]);
            }
        }

        static double Term(int size) => size * (size - 1.0) * ((2 * size) + 5);

        int score = slopes.Sum(Math.Sign);
        double variance = (Term(count) - values.CountBy(value => value).Sum(tied => Term(tied.Value))) / 18;
        double z = score == 0 ? 0 : (score - Math.Sign(score)) / Math.Sqrt(variance);
        return new MannKendall(
            score, variance, z, SpecialFunctions.Erfc(Math.Abs(z) / Math.Sqrt(2)), ArrayStatistics.MedianInplace(slopes));
    }
}
