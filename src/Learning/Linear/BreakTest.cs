using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace StreamCarbon.Learning.Linear;

/// <summary>The largest F over all thresholds, beside its distribution when there is no break.</summary>
/// <param name="CriticalF">At the 5 % level.</param>
public sealed record BreakStatistic(double Threshold, double F, double CriticalF, double P);

/// <summary>
/// Whether a regression's intercept, one of its slopes, or both change above some threshold. The best of many thresholds is bound
/// to look good, so its F is judged against simulated data with no break (Dong et al. 2003, section 3.2).
/// </summary>
public sealed record BreakTest(int Thresholds, int Draws, BreakStatistic Intercept, BreakStatistic Slope, BreakStatistic Both)
{
    private const int LeastRowsOnASide = 3;

    /// <param name="fit">With no break.</param>
    /// <param name="regressor">The column whose slope may change.</param>
    /// <param name="order">What the thresholds are of.</param>
    /// <returns>Null if no threshold has enough rows on both sides.</returns>
    public static BreakTest? Run(
        LeastSquares fit, double[] targets, double[] regressor, double[] order, IEnumerable<double> thresholds, int draws, ulong seed)
    {
        int freedom = fit.DegreesOfFreedom - 2;
        Split[] splits =
        [
            .. thresholds.DistinctBy(threshold => order.Count(value => value > threshold))
                .Select(threshold => Split.At(threshold, fit, regressor, order))
                .OfType<Split>(),
        ];
        if (splits.Length == 0 || freedom < 1)
        {
            return null;
        }

        (double F, double Threshold)[] Largest(Vector<double> values)
        {
            Vector<double> residuals = fit.Residuals(values);
            double squares = residuals.DotProduct(residuals);
            (double[] F, double Threshold)[] tests =
                Array.ConvertAll(splits, split => (split.Statistics(residuals, squares, freedom), split.Threshold));
            return
            [
                .. from kind in Enumerable.Range(0, 3)
                   let best = tests.MaxBy(test => test.F[kind])
                   select (best.F[kind], best.Threshold),
            ];
        }

        // F depends neither on the coefficients nor on the errors' scale, so plain noise stands for Dong et al.'s Eq. 8.
        var random = new SeededRandom(seed);
        (double F, double Threshold)[][] simulated =
        [
            .. Enumerable.Range(0, draws).Select(_ => Largest(Vector<double>.Build.Dense(targets.Length, _ => Normal.Sample(random, 0, 1))))
        ];
        BreakStatistic[] judged =
        [
            .. from observed in Largest(Vector<double>.Build.DenseOfArray(targets)).Index()
               let largestFirst = simulated.Select(draw => draw[observed.Index].F).OrderDescending().ToArray()
               select new BreakStatistic(
                   observed.Item.Threshold,
                   observed.Item.F,
                   largestFirst[Math.Max(1, (draws + 1) / 20) - 1],
                   (1.0 + largestFirst.Count(f => f >= observed.Item.F)) / (1 + draws)),
        ];
        return new BreakTest(splits.Length, draws, judged[0], judged[1], judged[2]);
    }

    /// <summary>The two dummy columns of a threshold, as unit vectors in what the regression leaves, and the cosine between them.</summary>
    private sealed record Split(double Threshold, Vector<double> Step, Vector<double> Bend, double Cosine)
    {
        public static Split? At(double threshold, LeastSquares fit, double[] regressor, double[] order)
        {
            Vector<double>? Dummy(Func<int, double> value)
            {
                Vector<double> column = Vector<double>.Build.Dense(order.Length, row => order[row] > threshold ? value(row) : 0);
                return fit.Residuals(column) is var left && left.L2Norm() > LeastSquares.Singular * column.L2Norm()
                    ? left.Normalize(2)
                    : null;
            }

            int above = order.Count(value => value > threshold);
            return Math.Min(above, order.Length - above) >= LeastRowsOnASide
                && Dummy(_ => 1) is { } step && Dummy(row => regressor[row]) is { } bend
                && step.DotProduct(bend) is var cosine && 1 - (cosine * cosine) > 1e-10
                    ? new Split(threshold, step, bend, cosine)
                    : null;
        }

        /// <summary>The F of dropping the step, the bend, and both.</summary>
        public double[] Statistics(Vector<double> residuals, double squares, int freedom)
        {
            (double step, double bend) = (Step.DotProduct(residuals), Bend.DotProduct(residuals));
            double explained = ((step * step) + (bend * bend) - (2 * Cosine * step * bend)) / (1 - (Cosine * Cosine));
            double variance = Math.Max(squares - explained, (1e-15 * squares) + double.Epsilon) / freedom;
            return [(explained - (bend * bend)) / variance, (explained - (step * step)) / variance, explained / 2 / variance];
        }
    }
}
