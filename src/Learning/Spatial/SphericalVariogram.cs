using MathNet.Numerics;

namespace StreamCarbon.Learning.Spatial;

/// <summary>
/// Semivariance that jumps to the nugget, and rises by the partial sill until the range, past which nothing is correlated.
/// </summary>
public sealed record SphericalVariogram(double Nugget, double PartialSill, double Range)
{
    private const int RangesTried = 200;

    /// <summary>Least squares with each lag weighted by its pairs over its squared distance, as gstat does by default.</summary>
    /// <param name="lags">At least two, by ascending distance. The range is sought between the first and the last.</param>
    public static SphericalVariogram Fit(IReadOnlyList<Lag> lags)
    {
        double Misfit(double range)
        {
            SphericalVariogram model = WithRange(lags, range);
            return lags.Sum(
                lag => WeightOf(lag) * Math.Pow(lag.Gamma - model.Nugget - (model.PartialSill * Rise(lag.Distance / range)), 2));
        }

        // The misfit can have several valleys, so a coarse search picks one before a fine search descends it.
        double[] coarse = Generate.LinearSpaced(RangesTried, lags[0].Distance, lags[^1].Distance);
        int best = Enumerable.Range(0, RangesTried).MinBy(index => Misfit(coarse[index]));
        double[] fine = Generate.LinearSpaced(10 * RangesTried, coarse[Math.Max(0, best - 1)], coarse[Math.Min(RangesTried - 1, best + 1)]);
        return WithRange(lags, fine.MinBy(Misfit));
    }

    /// <summary>From 0 to 1, at a distance given as a share of the range.</summary>
    public static double Rise(double share) => share >= 1 ? 1 : share * (1.5 - (0.5 * share * share));

    private static double WeightOf(Lag lag) => lag.Pairs / (lag.Distance * lag.Distance);

    /// <summary>For a given range the fit is a straight line, held to a nugget and a sill that are not negative.</summary>
    private static SphericalVariogram WithRange(IReadOnlyList<Lag> lags, double range)
    {
        double Mean(Func<double, double, double> term) =>
            lags.Sum(lag => WeightOf(lag) * term(Rise(lag.Distance / range), lag.Gamma)) / lags.Sum(WeightOf);

        (double meanRise, double meanGamma) = (Mean((rise, _) => rise), Mean((_, gamma) => gamma));
        double spread = Mean((rise, _) => Math.Pow(rise - meanRise, 2));
        double sill = spread > 1e-12 ? Math.Max(0, Mean((rise, gamma) => (rise - meanRise) * gamma) / spread) : 0;
        return meanGamma >= sill * meanRise
            ? new SphericalVariogram(meanGamma - (sill * meanRise), sill, range)
            : new SphericalVariogram(0, Mean((rise, gamma) => rise * gamma) / Mean((rise, _) => rise * rise), range);
    }
}
