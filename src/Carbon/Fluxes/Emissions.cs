using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Fluxes;

internal static class Emissions
{
    /// <summary>
    /// Area times density times factor, from the stock of the year before (Xu et al. 2021, Eqs. 8 and 9, misprints corrected).
    /// If that would exceed the stock, every part is reduced in proportion.
    /// </summary>
    public static Emission Of(DisturbedArea area, Stock previous, ForestCover cover, EmissionSettings factors)
    {
        double forestMgcHa = cover.ForestMgcHa(previous.CarbonMgcHa);
        var emission = new Emission(
            area.ClearedHa * forestMgcHa * factors.ClearingFactor,
            cover.BurnedForestHa(area) * forestMgcHa * factors.FireFactor,
            cover.BurnedNonForestHa(area) * cover.NonForestMgcHa(previous.CarbonMgcHa) * factors.FireFactor,
            area.DegradedHa * forestMgcHa * factors.DegradationFactor);

        // Rounding can leave the scaled sum a last bit above the stock, so this may take a second step.
        while (emission.TotalMgc > previous.CarbonMgc)
        {
            emission *= Math.Min(previous.CarbonMgc / emission.TotalMgc, Math.BitDecrement(1.0));
        }

        return emission;
    }
}
