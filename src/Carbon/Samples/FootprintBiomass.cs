using StreamCarbon.Contracts.Allometries;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Carbon.Samples;

/// <summary>Biomass from what a sensor measured (Xu et al. 2021, "Footprint-level biomass sampling").</summary>
public static class FootprintBiomass
{
    public static BiomassObservation Resolve(BiomassObservation observation) =>
        observation.Signal is Signal signal ? observation with { AgbMgHa = AgbMgHa(signal), Signal = null } : observation;

    internal static double AgbMgHa(Signal signal) => Math.Min(signal.Allometry.MaxMgHa, signal switch
    {
        LoreyHeight lidar =>
            Along(signal.Allometry.Height!, lidar.HeightM) * (lidar.WoodDensityGCm3 / signal.Allometry.Height!.WoodDensityGCm3 ?? 1),
        Backscatter radar => Along(signal.Allometry.Radar!, radar.HvPower),
        _ => FromRelativeHeights(signal.Allometry.Gedi!, ((RelativeHeights)signal).HeightsM),
    });

    private static double Along(Curve curve, double signal) =>
        curve.A * (curve.IsExponential ? Math.Exp(curve.B * signal) : Math.Pow(signal, curve.B));

    /// <summary>The model predicts the square root of biomass. A negative root is bare ground, and must not square to a forest.</summary>
    private static double FromRelativeHeights(GediModel model, double[] heightsM)
    {
        double root = model.Intercept
            + model.Terms.Zip(heightsM, (term, height) => term.Weight * Math.Sqrt(Math.Max(0, height + model.OffsetM))).Sum();
        return model.Correction * Math.Pow(Math.Max(0, root), 2);
    }
}
