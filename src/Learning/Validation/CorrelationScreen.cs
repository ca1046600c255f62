using MathNet.Numerics.Statistics;

namespace StreamCarbon.Learning.Validation;

/// <param name="Rival">The earlier feature that it repeats, or null if it is constant.</param>
public readonly record struct Screened(int Feature, int? Rival, double Correlation);

public static class CorrelationScreen
{
    /// <summary>
    /// Goes through the features, the protected ones first, and drops each that is constant, or whose Pearson correlation with one that
    /// was kept passes the limit. Classes have no correlation. No target is looked at, so this leaks nothing into a test.
    /// </summary>
    public static List<Screened> Drop(IReadOnlyList<Feature> features, double limit, Func<int, bool> isProtected)
    {
        List<int> kept = [];
        List<Screened> dropped = [];
        foreach (int index in Enumerable.Range(0, features.Count).OrderBy(index => !isProtected(index)))
        {
            Screened[] rivals =
            [
                .. from other in kept
                   where !isProtected(index) && !features[index].IsCategorical && !features[other].IsCategorical
                   let correlation = Between(features[index].Values, features[other].Values)
                   where Math.Abs(correlation) > limit
                   select new Screened(index, other, correlation),
            ];
            if (!features[index].Values.Distinct().Skip(1).Any() || rivals.Length > 0)
            {
                dropped.Add(rivals.FirstOrDefault(new Screened(index, Rival: null, Correlation: 0)));
            }
            else
            {
                kept.Add(index);
            }
        }

        return dropped;
    }

    private static double Between(float[] one, float[] other)
    {
        (float First, float Second)[] both = [.. one.Zip(other).Where(pair => !float.IsNaN(pair.First + pair.Second))];
        return both.Length < 3 ? 0 : Correlation.Pearson(both.Select(pair => (double)pair.First), both.Select(pair => (double)pair.Second));
    }
}
