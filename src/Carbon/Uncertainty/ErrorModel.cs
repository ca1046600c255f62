using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Learning;
using StreamCarbon.Learning.Forests;
using StreamCarbon.Learning.Series;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Carbon.Uncertainty;

/// <summary>How large a model's errors are, and how they are related across cells and years (Xu et al. 2021, Eqs. 11 to 13).</summary>
/// <param name="HeldOut">The whole squared error of a cell, by its predicted biomass. Null if each cell has its own residual SD.</param>
/// <param name="SignalShare">Of the variance among the replicates, what is the model's and not noise.</param>
/// <param name="Spatial">Null if too few samples lie near each other to show it. Totals then have no SD.</param>
/// <param name="YearCorrelation">Of a cell's residuals one year apart.</param>
/// <param name="Remeasurements">What that was estimated from. Zero if it is the setting.</param>
public sealed record ErrorModel(
    VarianceFunction? HeldOut, int Replicates, double SignalShare, SpatialCorrelation? Spatial, double YearCorrelation, int Remeasurements)
{
    /// <summary>
    /// A cell unlike any sample can have more model variance than the held-out samples had error, but it still has a residual.
    /// </summary>
    private const double LeastResidualShare = 0.25;

    /// <summary>How many sources of error all cells and years share.</summary>
    internal int Sources => Replicates + Sensitivity.Factors;

    /// <param name="samples">By cell and then by year.</param>
    /// <param name="predicted">For each sample, by a model that did not see it.</param>
    internal static ErrorModel Fit(SampleDigest[] samples, double[] observed, double[] predicted, LittleBags replicates, Settings settings)
    {
        var variance = VarianceFunction.Fit(predicted, observed);
        double[] standardised =
            [.. observed.Zip(predicted, (truth, guess) => variance.At(guess) > 0 ? (truth - guess) / Math.Sqrt(variance.At(guess)) : 0)];
        (int, double, double)[] revisits =
        [
            .. from later in Enumerable.Range(1, samples.Length - 1)
               where samples[later].Cell == samples[later - 1].Cell
               select ((int)(samples[later].Year - samples[later - 1].Year), standardised[later - 1], standardised[later]),
        ];
        bool isEstimated = revisits.Length >= settings.Uncertainty.MinRemeasured;
        return new ErrorModel(
            variance,
            replicates.Replicates,
            replicates.SignalShare,
            SpatialCorrelation.Fit(samples, standardised, settings.Grid.Cells, settings.Uncertainty.MaxRangeKm),
            isEstimated ? Persistence.Fit(revisits) : settings.Uncertainty.YearCorrelation,
            isEstimated ? revisits.Length : 0);
    }

    internal static ErrorModel Read(BinaryReader reader) => new(
        reader.ReadIfPresent(VarianceFunction.Read),
        reader.ReadInt32(),
        reader.ReadDouble(),
        reader.ReadIfPresent(SpatialCorrelation.Read),
        reader.ReadDouble(),
        reader.ReadInt32());

    internal void Write(BinaryWriter writer)
    {
        writer.WriteIfPresent(HeldOut, variance => variance.Write(writer));
        writer.Write(Replicates);
        writer.Write(SignalShare);
        writer.WriteIfPresent(Spatial, spatial => spatial.Write(writer));
        writer.Write(YearCorrelation);
        writer.Write(Remeasurements);
    }

    /// <summary>Of a cell's residuals so many years apart.</summary>
    internal double CorrelationOver(int years) => years == 1 ? YearCorrelation : Math.Pow(YearCorrelation, years);

    /// <summary>The held-out error already holds the model's variance, so that is taken out and not added (Eq. 12).</summary>
    internal double ResidualVariance(in MappedCell cell, double modelVariance) => HeldOut?.At(cell.AgbMgHa) is double whole
        ? Math.Max(whole - modelVariance, LeastResidualShare * whole)
        : (double)cell.ResidualSdMgHa * cell.ResidualSdMgHa;
}
