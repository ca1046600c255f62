using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Disturbances;
using StreamCarbon.Carbon.Fluxes;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Revising;

internal sealed record YearRows(int Year, List<CellRow<Stock>> Stocks, List<CellRow<Flux>> Fluxes, Totals Totals);

/// <param name="Years">Only those that the work affects.</param>
internal sealed record TileRows(TileWork Work, IReadOnlyList<YearRows> Years);

/// <summary>Rolls a tile's cells through the years.</summary>
internal sealed class TileLedger(RunContext run)
{
    private readonly Region region = run.Region;

    public TileRows Roll(TileScope scope, MappedTile tile)
    {
        TileWork work = tile.Work;
        var state = new TileState(scope.View, region, work.Tile);
        CellLedger? ledger = work.AffectsCarbon && scope.Model?.Model is BiomassModel model
            ? new CellLedger(run.Settings.Carbon, run.Settings.Emissions, model.Id, model.ResidualSdMgHa)
            : null;
        var cells = new CellYear?[region.CellsPerTile];
        var years = new List<YearRows>();
        int lastTouched = work.RemapFrom is null ? work.DisturbanceYears.DefaultIfEmpty().Max() : scope.ClearUntil;

        // A loss changes that year's fluxes. Where the year is carried it also changes the stock, and so the next year too.
        bool stocksMoved = false;
        for (int year = run.Settings.Years.FirstYear; year <= scope.ClearUntil && (year <= lastTouched || stocksMoved); year++)
        {
            DisturbedArea[] disturbed = Spread(state.Disturbance(year));
            if (ledger is null || year > scope.LastYear)
            {
                Array.Clear(cells);
            }
            else
            {
                Advance(cells, ledger, work.Tile, tile.Years.GetValueOrDefault(year, []), disturbed);
            }

            if (stocksMoved || year >= work.RemapFrom || work.DisturbanceYears.Contains(year))
            {
                years.Add(RowsOf(cells, disturbed, work.Tile, year));
                stocksMoved = cells.Any(cell => cell?.Stock.Basis == Basis.Carried);
            }
        }

        return new TileRows(work, years);
    }

    private DisturbedArea[] Spread(DisturbedCell[] cells)
    {
        var areas = new DisturbedArea[region.CellsPerTile];
        Array.ForEach(cells, cell => areas[cell.Index] = cell.Area);
        return areas;
    }

    private void Advance(CellYear?[] cells, CellLedger ledger, Tile tile, MappedCell[] mapped, DisturbedArea[] disturbed)
    {
        int next = 0;
        for (int index = 0; index < cells.Length; index++)
        {
            MappedCell? now = next < mapped.Length && mapped[next].Index == index ? mapped[next++] : null;
            if (now is not null || cells[index] is not null)
            {
                double areaHa = cells[index]?.Stock.AreaHa ?? region.Grid.AreaHa(region.CellOf(tile, index).Row);
                cells[index] = ledger.Advance(cells[index], now, disturbed[index], areaHa);
            }
        }
    }

    private YearRows RowsOf(CellYear?[] cells, DisturbedArea[] disturbed, Tile tile, int year)
    {
        var stocks = new List<CellRow<Stock>>();
        var fluxes = new List<CellRow<Flux>>();
        Totals totals = default;
        for (int index = 0; index < cells.Length; index++)
        {
            totals += Totals.Of(cells[index]?.Stock, cells[index]?.Flux, disturbed[index]);
            if (cells[index] is CellYear cell)
            {
                stocks.Add(new CellRow<Stock>(region.Grid, region.CellOf(tile, index), cell.Stock));
                if (cell.Flux is Flux flux)
                {
                    fluxes.Add(new CellRow<Flux>(region.Grid, region.CellOf(tile, index), flux));
                }
            }
        }

        return new YearRows(year, stocks, fluxes, totals);
    }
}
