using MathNet.Numerics.Statistics;

namespace StreamCarbon.Learning.Series;

/// <summary>The least-squares line through a series at two or more distinct times.</summary>
public sealed class LinearTrend
{
    private readonly double[] times;

    public LinearTrend(double[] times)
    {
        this.times = times;
        double mean = times.Average();
        double squares = times.Sum(time => (time - mean) * (time - mean));
        SlopeWeights = Array.ConvertAll(times, time => (time - mean) / squares);
    }

    /// <summary>The slope is the sum of the values times these, so errors in the values pass through them too.</summary>
    public double[] SlopeWeights { get; }

    /// <summary>The first value is taken off, so that a constant series has a slope of exactly zero.</summary>
    public double Slope(double[] values)
    {
        double slope = 0;
        for (int index = 0; index < values.Length; index++)
        {
            slope += SlopeWeights[index] * (values[index] - values[0]);
        }

        return slope;
    }

    /// <summary>The sample SD of what the line leaves.</summary>
    public double DetrendedSd(double[] values) => ArrayStatistics.StandardDeviation(Detrended(values));

    /// <summary>What the line leaves, apart from a constant.</summary>
    public double[] Detrended(double[] values)
    {
        double slope = Slope(values);
        double[] left = new double[values.Length];
        for (int index = 0; index < values.Length; index++)
        {
            left[index] = values[index] - values[0] - (slope * (times[index] - times[0]));
        }

        return left;
    }
}
