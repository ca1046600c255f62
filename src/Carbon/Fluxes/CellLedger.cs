using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Stocks;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Fluxes;

/// <summary>A cell at the end of a year.</summary>
/// <param name="Mapped">What its latest mapped year said of it.</param>
/// <param name="ForestMgc">The part of the stock that is in forest.</param>
public sealed record CellYear(Stock Stock, MappedCell Mapped, double ForestMgc)
{
    /// <summary>Null in the cell's first year.</summary>
    public Flux? Flux { get; init; }

    /// <summary>The emissions as shares of the previous stock, which is how an error in that stock passes into them.</summary>
    internal Emission EmittedShare { get; init; }

    internal int YearsSinceMapped { get; init; }

    /// <summary>In the cell's first mapped year.</summary>
    internal double FirstAgbMgHa { get; init; }

    /// <summary>The forest of the cell's first mapped year, less all that has been disturbed since.</summary>
    internal double UndisturbedForestHa { get; init; }

    internal double ForestShare => Stock.CarbonMgc > 0 ? ForestMgc / Stock.CarbonMgc : Mapped.Cover.ForestShare;
}

/// <summary>Takes a cell from one year to the next (Xu et al. 2021, "Carbon flux estimation").</summary>
public sealed class CellLedger(LiveCarbon carbon, EmissionSettings factors, string modelId)
{
    /// <returns>Null until the cell's first mapped year.</returns>
    public CellYear? Advance(CellYear? before, in MappedCell? mapped, in DisturbedArea observed, double areaHa)
    {
        if (before is null)
        {
            return mapped is MappedCell first ? Open(first, areaHa) : null;
        }

        // Predicted degradation gives way to any that was observed, and to clearing and fire.
        double? extendedHa = mapped is { DegradedShare: >= 0 and float share } && observed.DegradedHa == 0
            ? Math.Min(share * areaHa, Math.Max(0, areaHa - observed.DisturbedHa))
            : null;
        DisturbedArea disturbed = observed with { DegradedHa = extendedHa ?? observed.DegradedHa };
        ForestCover cover = before.Mapped.Cover;
        bool isDisturbed = disturbed.DisturbedHa > 0;
        Emission emission = isDisturbed ? Emissions.Of(disturbed, before.Stock, cover, factors) : default;

        MappedCell cell = mapped ?? before.Mapped;
        Stock stock = mapped is null ? Carry(before.Stock, emission) : Map(cell, areaHa);
        double netMgc = mapped is null ? emission.TotalMgc : before.Stock.CarbonMgc - stock.CarbonMgc;
        double forestMgc = mapped is null
            ? Math.Clamp(before.ForestMgc - emission.ForestMgc, 0, stock.CarbonMgc)
            : stock.CarbonMgc * cell.Cover.ForestShare;
        return new CellYear(stock, cell, forestMgc)
        {
            Flux = new Flux(emission, netMgc, stock.Basis, AfterCarried: mapped is not null && before.YearsSinceMapped > 0, extendedHa),
            EmittedShare = isDisturbed ? Emissions.Of(disturbed, before.Stock with { CarbonMgcHa = 1 / areaHa }, cover, factors) : default,
            YearsSinceMapped = mapped is null ? before.YearsSinceMapped + 1 : 0,
            FirstAgbMgHa = before.FirstAgbMgHa,
            UndisturbedForestHa = before.UndisturbedForestHa - disturbed.ClearedHa - disturbed.DegradedHa - cover.BurnedForestHa(disturbed),
        };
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
            IsGapFilled = false,
        };
    }

    private CellYear Open(in MappedCell cell, double areaHa)
    {
        Stock stock = Map(cell, areaHa);
        return new CellYear(stock, cell, stock.CarbonMgc * cell.Cover.ForestShare)
        {
            FirstAgbMgHa = stock.AgbMgHa,
            UndisturbedForestHa = cell.Cover.Fraction * areaHa,
        };
    }

    private Stock Map(in MappedCell cell, double areaHa)
    {
        (double agbMgHa, double bgbMgHa) = carbon.BiomassOf(cell);
        double carbonMgcHa = carbon.DensityMgcHa(agbMgHa, bgbMgHa);
        return new Stock(areaHa, agbMgHa, bgbMgHa, carbonMgcHa, Basis.Mapped, modelId, cell.IsGapFilled, cell.InApplicability);
    }
}
