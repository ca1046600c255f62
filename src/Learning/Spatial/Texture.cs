namespace StreamCarbon.Learning.Spatial;

/// <summary>Statistics of the grey-level co-occurrence matrix of a 3 x 3 window (Haralick et al. 1973).</summary>
/// <remarks>The matrix counts each pair of pixels that touch, along a side or at a corner, in both orders.</remarks>
public readonly record struct Texture(float Mean, float Variance, float Homogeneity, float Contrast)
{
    public const int Levels = 32;
    public const int WindowPixels = 9;

    private static readonly (int One, int Other)[] Pairs =
    [
        .. from one in Enumerable.Range(0, WindowPixels)
           from other in Enumerable.Range(0, one)
           where Math.Abs((one / 3) - (other / 3)) <= 1 && Math.Abs((one % 3) - (other % 3)) <= 1
           select (one, other),
    ];

    /// <param name="window">Row by row. A pair with a NaN is left out, and with no pair every statistic is NaN.</param>
    /// <param name="low">With <paramref name="high"/>, the range that is cut into levels. Values beyond it take the outermost.</param>
    public static Texture Of(ReadOnlySpan<float> window, float low, float high)
    {
        Span<double> levels = stackalloc double[WindowPixels];
        for (int pixel = 0; pixel < WindowPixels; pixel++)
        {
            levels[pixel] =
                Math.Clamp(Math.Floor(Levels * (window[pixel] - (double)low) / (high > low ? high - (double)low : 1)), 0, Levels - 1);
        }

        (double pairs, double sum, double squares, double homogeneity, double contrast) = (0, 0, 0, 0, 0);
        foreach ((int one, int other) in Pairs)
        {
            (double first, double second) = (levels[one], levels[other]);
            double apart = (first - second) * (first - second);
            if (!double.IsNaN(apart))
            {
                pairs++;
                sum += (first + second) / 2;
                squares += ((first * first) + (second * second)) / 2;
                homogeneity += 1 / (1 + apart);
                contrast += apart;
            }
        }

        double mean = sum / pairs;
        return new Texture(
            (float)mean, (float)((squares / pairs) - (mean * mean)), (float)(homogeneity / pairs), (float)(contrast / pairs));
    }
}
