namespace StreamCarbon.Learning.Validation;

/// <summary>
/// The mean squared error as a function of the prediction: straight between the centres of bins of equal counts, and level
/// beyond them. It assumes no shape, since errors can grow with the prediction and then level off.
/// </summary>
public sealed class VarianceFunction(double[] predictions, double[] variances)
{
    private const int MaxBins = 12;
    private const int RowsPerBin = 60;

    /// <param name="predicted">By models that did not see the rows.</param>
    public static VarianceFunction Fit(double[] predicted, double[] observed)
    {
        int binCount = Math.Clamp(predicted.Length / RowsPerBin, 1, MaxBins);
        double[] sorted = [.. predicted.Order()];

        // A bin is named by its least prediction, so equal predictions are never parted.
        double[] floors = [.. Enumerable.Range(0, binCount).Select(bin => sorted[(long)bin * sorted.Length / binCount]).Distinct()];
        var bins = predicted.Zip(observed).GroupBy(row => floors.Last(floor => floor <= row.First)).OrderBy(bin => bin.Key).ToArray();
        return new VarianceFunction(
            Array.ConvertAll(bins, bin => bin.Average(row => row.First)),
            Array.ConvertAll(bins, bin => bin.Average(row => Math.Pow(row.First - row.Second, 2))));
    }

    public static VarianceFunction Read(BinaryReader reader) => new(reader.ReadArray<double>(), reader.ReadArray<double>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(predictions);
        writer.WriteArray(variances);
    }

    public double At(double prediction)
    {
        int above = predictions.AsSpan().BinarySearch(prediction) is var index && index >= 0 ? index : ~index;
        if (above == 0 || above == predictions.Length)
        {
            return variances[Math.Min(above, variances.Length - 1)];
        }

        double along = (prediction - predictions[above - 1]) / (predictions[above] - predictions[above - 1]);
        return double.Lerp(variances[above - 1], variances[above], along);
    }
}
