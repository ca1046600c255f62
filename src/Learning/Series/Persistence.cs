using MathNet.Numerics;

namespace StreamCarbon.Learning.Series;

public static class Persistence
{
    /// <summary>The correlation over one step, from 0 to 0.999, of a first-order autoregression that was seen at pairs of times.</summary>
    /// <param name="pairs">Values with mean zero and one variance, and the steps between them.</param>
    public static double Fit(IEnumerable<(int Steps, double Earlier, double Later)> pairs)
    {
        (int Steps, int Count, double Correlation)[] byGap =
        [
            .. from pair in pairs
               group pair by pair.Steps into gap
               orderby gap.Key
               let squares = gap.Sum(pair => (pair.Earlier * pair.Earlier) + (pair.Later * pair.Later))
               select (gap.Key, gap.Count(), squares > 0 ? 2 * gap.Sum(pair => pair.Earlier * pair.Later) / squares : 1),
        ];
        return Generate.LinearSpaced(1000, 0, 0.999)
            .MinBy(rho => byGap.Sum(gap => gap.Count * Math.Pow(gap.Correlation - Math.Pow(rho, gap.Steps), 2)));
    }
}
