using MathNet.Numerics.Statistics;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Samples;

/// <summary>Estimates a cell's mean biomass from its plots and footprints (Xu et al. 2021, "Grid cell biomass estimates").</summary>
public static class CellSamples
{
    /// <summary>Keeps a mean of identical values from taking an infinite weight.</summary>
    private const double SmallestVariance = 1e-6;

    /// <param name="observations">At least one, in a fixed order, since the last bits of a sum depend on it.</param>
    public static Sample Estimate(IReadOnlyList<BiomassObservation> observations, SampleSettings settings)
    {
        var plots = Group.Of(observations, Instrument.Plot);
        var footprints = Group.Of(observations, Instrument.Footprint);
        bool plotsQualify = plots.Count >= settings.MinPlots;
        bool footprintsQualify = footprints.Count >= settings.MinFootprints;

        (double mean, double? variance) = (plotsQualify, footprintsQualify) switch
        {
            (true, true) => ByInverseVariance(plots, footprints),
            (true, false) => (plots.Mean, plots.VarianceOfMean),
            _ when footprints.Count > 0 => (footprints.Mean, footprints.VarianceOfMean),
            _ => (plots.Mean, plots.VarianceOfMean),
        };
        double? standardError = variance is double known ? Math.Sqrt(known) : null;
        return new Sample(plots.Count, footprints.Count, mean, standardError, plotsQualify || footprintsQualify);
    }

    /// <summary>A lone observation with no stated SD is taken to vary as much as one of the other kind in the same cell.</summary>
    private static (double Mean, double? Variance) ByInverseVariance(Group plots, Group footprints)
    {
        double? plotVariance = plots.VarianceOfMean ?? (footprints.VarianceOfMean * footprints.Count);
        double? footprintVariance = footprints.VarianceOfMean ?? (plots.VarianceOfMean * plots.Count);
        if (plotVariance is null || footprintVariance is null)
        {
            return ((plots.Mean + footprints.Mean) / 2, null);
        }

        double plotWeight = 1 / Math.Max(plotVariance.Value, SmallestVariance);
        double footprintWeight = 1 / Math.Max(footprintVariance.Value, SmallestVariance);
        double weight = plotWeight + footprintWeight;
        return (((plotWeight * plots.Mean) + (footprintWeight * footprints.Mean)) / weight, 1 / weight);
    }

    private readonly record struct Group(int Count, double Mean, double? VarianceOfMean)
    {
        /// <summary>The spread of the values already holds their measurement error, so stated SDs are a floor and not a further term.</summary>
        public static Group Of(IReadOnlyList<BiomassObservation> observations, Instrument instrument)
        {
            BiomassObservation[] members = [.. observations.Where(observation => observation.Instrument == instrument)];
            if (members.Length == 0)
            {
                return default;
            }

            double[] values = Array.ConvertAll(members, member => member.AgbMgHa);
            double? spread = members.Length > 1 ? values.Variance() : null;
            double? stated = members.Average(member => member.AgbSdMgHa * member.AgbSdMgHa);
            return new Group(members.Length, values.Average(), new[] { spread, stated }.Max() / members.Length);
        }
    }
}
