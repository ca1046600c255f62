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
        (int pair, int score, double tieTerms) = (0, 0, 0);
        for (int later = 1; later < count; later++)
        {
            int equals = 0;
            for (int earlier = 0; earlier < later; earlier++)
            {
                double change = values[later] - values[earlier];
                slopes[pair++] = change / (times[later] - times[earlier]);
                score += (change > 0 ? 1 : 0) - (change < 0 ? 1 : 0);
                equals += change == 0 ? 1 : 0;
            }

            // This value makes its group of ties one larger.
            tieTerms += Term(equals + 1) - Term(equals);
        }

        static double Term(int size) => size * (size - 1.0) * ((2 * size) + 5);
        double variance = (Term(count) - tieTerms) / 18;
        double z = score == 0 ? 0 : (score - Math.Sign(score)) / Math.Sqrt(variance);
        return new MannKendall(
            score, variance, z, SpecialFunctions.Erfc(Math.Abs(z) / Math.Sqrt(2)), ArrayStatistics.MedianInplace(slopes));
    }
}
