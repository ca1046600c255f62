using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Samples;

/// <summary>Estimates a cell's mean biomass from its plots and footprints (Xu et al. 2021, "Grid cell biomass estimates").</summary>
public static class CellSamples
{
    /// <param name="observations">At least one, in a fixed order, since the last bits of a sum depend on it.</param>
    /// <param name="cellCoverPct">The tree cover of the whole cell.</param>
    public static Sample Estimate(IReadOnlyList<BiomassObservation> observations, double? cellCoverPct, SampleSettings settings)
    {
        BiomassObservation[] Of(Instrument instrument) => [.. observations.Where(observation => observation.Instrument == instrument)];

        // Backscatter saturates, so a high mean says only that there is more biomass than radar can see.
        (BiomassObservation[] lidar, BiomassObservation[] radar) = (Of(Instrument.Footprint), Of(Instrument.Radar));
        bool isSaturated = radar.Length > 0 && radar.Average(footprint => footprint.AgbMgHa) > settings.MaxRadarMgHa;
        BiomassObservation[] counted = isSaturated ? lidar : [.. lidar, .. radar];
        double? coverRatio = CoverRatio(cellCoverPct, counted.Average(footprint => footprint.TreeCoverPct), settings.MaxCoverRatio);

        var plots = SampleMean.Of(Of(Instrument.Plot));
        SampleMean footprints = SampleMean.Of(counted).Scale(coverRatio ?? 1);
        bool plotsQualify = plots.Count >= settings.MinPlots;
        bool footprintsQualify = footprints.Count >= settings.MinFootprints;
        (double mean, double? variance) = (plotsQualify, footprintsQualify) switch
        {
            (true, true) => ByInverseVariance(plots, footprints),
            (false, _) when footprints.Count > 0 => (footprints.Mean, footprints.Variance),
            _ when plots.Count > 0 => (plots.Mean, plots.Variance),
            _ => (SampleMean.Of(radar).Mean, null),
        };

        int tracks = counted.Select(footprint => footprint.Track).OfType<string>().Distinct().Count();
        return new Sample(
            plots.Count,
            lidar.Length + radar.Length,
            mean,
            variance is double known ? Math.Sqrt(known) : null,
            plotsQualify || footprintsQualify)
        {
            Tracks = tracks > 0 ? tracks : null,
            CoverRatio = coverRatio,
            RadarSaturated = isSaturated,
        };
    }

    /// <summary>Corrects a footprint mean for lidar's bias toward tree cover (Xu et al. 2021, Eq. 2).</summary>
    private static double? CoverRatio(double? cellCoverPct, double? footprintCoverPct, double atMost) =>
        cellCoverPct is double cell && footprintCoverPct is > 0 and double footprints ? Math.Min(cell / footprints, atMost) : null;

    /// <summary>
    /// A mean whose variance is unknown, from a lone plot or a lone track, is weighted like one footprint, if that is known.
    /// </summary>
    private static (double Mean, double? Variance) ByInverseVariance(SampleMean plots, SampleMean footprints)
    {
        double? plotVariance = plots.Variance ?? footprints.VarianceOfOne;
        double? footprintVariance = footprints.Variance ?? footprints.VarianceOfOne;
        if (plotVariance is null || footprintVariance is null)
        {
            return ((plots.Mean + footprints.Mean) / 2, null);
        }

        double plotWeight = 1 / plotVariance.Value;
        double footprintWeight = 1 / footprintVariance.Value;
        double weight = plotWeight + footprintWeight;
        return (((plotWeight * plots.Mean) + (footprintWeight * footprints.Mean)) / weight, 1 / weight);
    }
}
