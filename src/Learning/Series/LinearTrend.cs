using MathNet.Numerics.Statistics;

namespace StreamCarbon.Learning.Series;

/// <summary>The least-squares line through a series at two or more distinct times.</summary>
public static class LinearTrend
{
    /// <summary>The slope is the sum of the values times these, so errors in the values pass through them too.</summary>
    public static double[] SlopeWeights(double[] times)
    {
        double mean = times.Average();
        double squares = times.Sum(time => Math.Pow(time - mean, 2));
        return Array.ConvertAll(times, time => (time - mean) / squares);
    }

    /// <summary>The first value is taken off, so that a constant series has a slope of exactly zero.</summary>
    public static double Slope(double[] times, double[] values) =>
        SlopeWeights(times).Zip(values, (weight, value) => weight * (value - values[0])).Sum();

    /// <summary>The sample SD of what the line leaves.</summary>
    public static double DetrendedSd(double[] times, double[] values)
    {
        double slope = Slope(times, values);
        return times.Zip(values, (time, value) => value - values[0] - (slope * (time - times[0]))).StandardDeviation();
    }
}
