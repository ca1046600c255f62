using StreamCarbon.Contracts.Configuration;

namespace StreamCarbon.Carbon.Stocks;

internal static class LiveCarbon
{
    /// <summary>Root biomass from shoot biomass, for any vegetation (Mokany et al. 2006).</summary>
    public static double BelowGroundMgHa(double agbMgHa, CarbonSettings settings) =>
        settings.RootCoefficient * Math.Pow(agbMgHa, settings.RootExponent);

    /// <summary>The carbon in live biomass (Xu et al. 2021, Eq. 7).</summary>
    public static double DensityMgcHa(double agbMgHa, double bgbMgHa, CarbonSettings settings) =>
        (agbMgHa + bgbMgHa) * settings.CarbonFraction;
}
