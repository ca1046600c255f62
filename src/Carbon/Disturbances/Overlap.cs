using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Disturbances;

/// <summary>Counts ground once: clearing first, then fire, then degradation (Xu et al. 2021, "Emission efficiency factors").</summary>
internal static class Overlap
{
    /// <summary>Within a subcell the kinds are taken to strike the same ground, so each is reduced by those before it.</summary>
    public static DisturbedArea WithinSubcell(DisturbedArea reported, double areaHa)
    {
        double clearing = Math.Min(reported.ClearedHa, areaHa);
        double fire = Math.Min(reported.BurnedHa, areaHa);
        double degradation = Math.Min(reported.DegradedHa, areaHa);
        double capped = reported.DisturbedHa - (clearing + fire + degradation);

        double burned = Math.Max(0, fire - clearing);
        double degraded = Math.Max(0, degradation - clearing - burned);
        return Reduce(reported, clearing, burned, degraded, capped);
    }

    /// <summary>Within a cell the kinds add up, until the cell has no more area.</summary>
    public static DisturbedArea WithinCell(DisturbedArea reported, double areaHa)
    {
        double cleared = Math.Min(reported.ClearedHa, areaHa);
        double burned = Math.Min(reported.BurnedHa, areaHa - cleared);
        double degraded = Math.Min(reported.DegradedHa, areaHa - cleared - burned);
        return Reduce(reported, cleared, burned, degraded, reported.DisturbedHa - (cleared + burned + degraded));
    }

    private static DisturbedArea Reduce(DisturbedArea reported, double cleared, double burned, double degraded, double capped)
    {
        double burnedShare = burned > 0 ? burned / reported.BurnedHa : 0;
        return new DisturbedArea(
            cleared,
            reported.BurnedForestHa * burnedShare,
            reported.BurnedNonForestHa * burnedShare,
            reported.BurnedUnknownHa * burnedShare,
            degraded,
            reported.CappedHa + capped);
    }
}
