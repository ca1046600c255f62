using StreamCarbon.Carbon.Fluxes;
using StreamCarbon.Carbon.Stocks;
using StreamCarbon.Carbon.Uncertainty;

namespace StreamCarbon.Carbon.Accounts;

/// <summary>A cell's above-ground biomass at the opening, with its errors, all in Mg/ha.</summary>
/// <param name="Shared">What each source of error that all cells share does to it.</param>
public sealed record OpeningStock(double AgbMgHa, double ResidualSd, double[] Shared)
{
    /// <summary>From the project's own map.</summary>
    public static OpeningStock Of(CellYear cell, StockError? error, LiveCarbon carbon)
    {
        double mgcPerMgHa = cell.Stock.AreaHa * carbon.CarbonPerAgb(cell);
        return new(
            cell.Stock.AgbMgHa, error?.ResidualSd / mgcPerMgHa ?? 0, Array.ConvertAll(error?.Shared ?? [], effect => effect / mgcPerMgHa));
    }

    /// <summary>From a supplied map.</summary>
    /// <returns>Null where that has no value.</returns>
    public static OpeningStock? Of(PeriodCell cell, SuppliedMapErrors? errors) => double.IsNaN(cell.SuppliedMgHa) ? null
        : errors is null ? new(cell.SuppliedMgHa, 0, [])
        : new(cell.SuppliedMgHa, errors.OwnSds * errors.SdOf(cell), [errors.SharedSds * errors.SdOf(cell)]);
}
