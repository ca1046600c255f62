using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Stocks;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Fluxes;

/// <summary>A cell at the end of a year.</summary>
/// <param name="Flux">Null in the cell's first year.</param>
public readonly record struct CellYear(Stock Stock, ForestCover Cover, Flux? Flux);

/// <summary>Takes a cell from one year to the next (Xu et al. 2021, "Carbon flux estimation").</summary>
/// <param name="agbSdMgHa">The model's held-out error, which every cell shares.</param>
public sealed class CellLedger(CarbonSettings carbon, EmissionSettings factors, string modelId, double? agbSdMgHa)
{
    /// <returns>Null until the cell's first mapped year.</returns>
    public CellYear? Advance(CellYear? previous, MappedCell? mapped, DisturbedArea disturbed, double areaHa)
    {
        if (previous is not CellYear before)
        {
            return mapped is MappedCell first ? new CellYear(StockOf(first, areaHa), first.Cover, Flux: null) : null;
        }

        Emission emission = Emissions.Of(disturbed, before.Stock, before.Cover, factors);
        if (mapped is not MappedCell now)
        {
            var carried = new Flux(emission, NetMgc: emission.TotalMgc, Basis.Carried, AfterCarried: false);
            return new CellYear(Carry(before.Stock, emission), before.Cover, carried);
        }

        Stock stock = StockOf(now, areaHa);
        double netMgc = before.Stock.CarbonMgc - stock.CarbonMgc;
        return new CellYear(stock, now.Cover, new Flux(emission, netMgc, Basis.Mapped, before.Stock.Basis == Basis.Carried));
    }

    /// <summary>Nothing regrows in a carried year. Shoots and roots lose the same share.</summary>
    private static Stock Carry(Stock previous, Emission emission)
    {
        double kept = emission.TotalMgc > 0 ? 1 - (emission.TotalMgc / previous.CarbonMgc) : 1;
        return previous with
        {
            AgbMgHa = previous.AgbMgHa * kept,
            BgbMgHa = previous.BgbMgHa * kept,
            CarbonMgcHa = previous.CarbonMgcHa * kept,
            Basis = Basis.Carried,
        };
    }

    private Stock StockOf(MappedCell cell, double areaHa)
    {
        double bgbMgHa = LiveCarbon.BelowGroundMgHa(cell.AgbMgHa, carbon);
        double carbonMgcHa = LiveCarbon.DensityMgcHa(cell.AgbMgHa, bgbMgHa, carbon);
        return new Stock(areaHa, cell.AgbMgHa, agbSdMgHa, bgbMgHa, carbonMgcHa, Basis.Mapped, modelId);
    }
}
