using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Fluxes;

/// <summary>
/// Dense forest grows too slowly for the map to see, so on its undisturbed area a regional growth rate stands in for
/// the mapped removal (Xu et al. 2021, "Adjusting carbon changes in intact forests").
/// </summary>
/// <param name="ratesMgcHaYr">By region. Uptake is negative.</param>
public sealed class IntactForest(IReadOnlyDictionary<double, double> ratesMgcHaYr, IntactSettings settings)
{
    /// <summary>
    /// A cell is judged by its first year. Judging each year anew would drop the cells that noise has just lifted over the
    /// threshold, with their fall still to come, and leave the rest looking like a sink.
    /// </summary>
    internal void Adjust(ref Totals totals, CellYear before, CellYear now)
    {
        if (now.Flux?.RemovalMgc is not double removalMgc)
        {
            return;
        }

        double areaHa = now.Stock.AreaHa;
        double intactHa = Math.Clamp(now.UndisturbedForestHa, 0, now.Mapped.Cover.Fraction * areaHa);
        double region = double.IsNaN(now.Mapped.GrowthRegion) ? settings.DefaultRegion : now.Mapped.GrowthRegion;
        if (!ratesMgcHaYr.TryGetValue(region, out double rate))
        {
            totals[Measure.IntactNoRateArea] = now.FirstAgbMgHa > Math.Min(settings.LowMgHa, settings.HighMgHa) ? intactHa : 0;
            return;
        }

        totals[Measure.AdjustedArea] = areaHa;

        // A mapped year after carried ones takes their growth too.
        double adjustmentMgc = (rate * intactHa * (before.YearsSinceMapped + 1)) - (removalMgc * intactHa / areaHa);
        if (now.FirstAgbMgHa > settings.LowMgHa)
        {
            (totals[Measure.IntactLowArea], totals[Measure.IntactLowAdjustment]) = (intactHa, adjustmentMgc);
        }

        if (now.FirstAgbMgHa > settings.HighMgHa)
        {
            (totals[Measure.IntactHighArea], totals[Measure.IntactHighAdjustment]) = (intactHa, adjustmentMgc);
        }
    }
}
