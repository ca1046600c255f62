using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Fluxes;

/// <summary>One cell's part of a year's totals.</summary>
public static class CellTotals
{
    public static Totals Of(CellYear? before, CellYear? now, DisturbedArea observed, IntactForest? intact)
    {
        var totals = new Totals
        {
            [Measure.Cleared] = observed.ClearedHa,
            [Measure.Burned] = observed.BurnedHa,
            [Measure.Degraded] = observed.DegradedHa,
            [Measure.Capped] = observed.CappedHa,
            [Measure.Unaccounted] = now?.Flux is null ? observed.DisturbedHa : 0,
        };
        if (now is not null)
        {
            SetStock(ref totals, now);
        }

        if (before is not null && now?.Flux is Flux flux)
        {
            SetFlux(ref totals, flux, now.Stock.AreaHa, forestNetMgc: before.ForestMgc - now.ForestMgc);
            intact?.Adjust(ref totals, before, now);
        }

        return totals;
    }

    private static void SetStock(ref Totals totals, CellYear cell)
    {
        double areaHa = cell.Stock.AreaHa;
        totals[Measure.Area] = areaHa;
        totals[Measure.ForestArea] = areaHa * cell.Mapped.Cover.Fraction;
        totals[Measure.CoverArea] = cell.Mapped.Cover.IsKnown ? areaHa : 0;
        totals[Measure.CarriedArea] = cell.Stock.Basis == Basis.Carried ? areaHa : 0;
        totals[Measure.GapFilledArea] = cell.Stock.IsGapFilled ? areaHa : 0;
        totals[Measure.Carbon] = cell.Stock.CarbonMgc;
        totals[Measure.ForestCarbon] = cell.ForestMgc;
        totals[Measure.NonForestCarbon] = cell.Stock.CarbonMgc - cell.ForestMgc;
    }

    private static void SetFlux(ref Totals totals, Flux flux, double areaHa, double forestNetMgc)
    {
        totals[Measure.FluxArea] = areaHa;
        totals[Measure.AfterCarriedArea] = flux.AfterCarried ? areaHa : 0;
        totals[Measure.ExtensionArea] = flux.ExtendedDegradedHa is null ? 0 : areaHa;
        totals[Measure.ExtendedDegraded] = flux.ExtendedDegradedHa ?? 0;
        totals[Measure.Clearing] = flux.Emission.ClearingMgc;
        totals[Measure.FireForest] = flux.Emission.FireForestMgc;
        totals[Measure.FireNonForest] = flux.Emission.FireNonForestMgc;
        totals[Measure.Degradation] = flux.Emission.DegradationMgc;
        totals[Measure.Emission] = flux.Emission.TotalMgc;
        totals[Measure.ForestEmission] = flux.Emission.ForestMgc;
        totals[Measure.Net] = flux.NetMgc;
        totals[Measure.ForestNet] = flux.Basis == Basis.Mapped ? forestNetMgc : flux.Emission.ForestMgc;
        totals[Measure.NonForestNet] = flux.NetMgc - totals[Measure.ForestNet];
        if (flux.RemovalMgc is double removalMgc)
        {
            totals[Measure.RemovalArea] = areaHa;
            totals[Measure.Removal] = removalMgc;
            totals[Measure.ForestRemoval] = forestNetMgc - flux.Emission.ForestMgc;
            totals[Measure.NonForestRemoval] = removalMgc - totals[Measure.ForestRemoval];
        }
    }
}
