namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>What Xu et al. (2021) keep of a year of months, for one cell. Months with no value are left out.</summary>
internal struct MonthlyStatistics
{
    private int months;
    private double mean;
    private double squares;
    private int growingMonths;
    private double growingMean;

    /// <summary>The annual mean under the layer's own name, the mean of the growing season, and the sample SD of the months.</summary>
    public readonly IEnumerable<(string Layer, double Value)> Layers(string layer) =>
    [
        (layer, mean),
        .. growingMonths > 0 ? [($"{layer}_growing", growingMean)] : Array.Empty<(string, double)>(),
        .. months > 1 ? [($"{layer}_sd", Math.Sqrt(squares / (months - 1)))] : Array.Empty<(string, double)>(),
    ];

    /// <summary>By Welford's method.</summary>
    public void Add(double value, bool isGrowing)
    {
        double before = value - mean;
        mean += before / ++months;
        squares += before * (value - mean);
        growingMean += isGrowing ? (value - growingMean) / ++growingMonths : 0;
    }
}
