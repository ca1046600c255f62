using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Disturbances;
using StreamCarbon.Carbon.Fluxes;
using StreamCarbon.Carbon.Trends;
using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Carbon.Zones;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Pipeline.Training;

namespace StreamCarbon.Pipeline.Revising;

internal sealed record YearRows(int Year, List<CellRow<StockRow>> Stocks, List<CellRow<FluxRow>> Fluxes, ZoneSums[] Totals);

/// <param name="Years">Only those that the work affects.</param>
/// <param name="Trends">Null if the work affects no year.</param>
internal sealed record TileRows(TileWork Work, IReadOnlyList<YearRows> Years, TrendRow[]? Trends);

/// <summary>Rolls one tile's cells, and their errors, through the years.</summary>
internal sealed class TileLedger
{
    private readonly RunContext run;
    private readonly ActiveModel model;
    private readonly Tile tile;
    private readonly CellLedger ledger;
    private readonly CellError.Ledger? errorLedger;

    // By the cell's place in the tile.
    private readonly CellYear?[] cells;
    private readonly CellError?[] errors;
    private readonly Totals[] totals;
    private readonly List<MappedStep>?[] histories;

    private TileLedger(RunContext run, ActiveModel model, Tile tile)
    {
        this.run = run;
        this.model = model;
        this.tile = tile;
        ledger = new CellLedger(run.Method.Carbon, run.Settings.Emissions, model.Record.Id);
        errorLedger = model.Model.Errors is ErrorModel known ? new(known, run.Method.Carbon, run.Settings.Emissions.FactorSdShare) : null;
        int count = run.Region.CellsPerTile;
        (cells, errors, totals, histories) = (new CellYear?[count], new CellError?[count], new Totals[count], new List<MappedStep>?[count]);
    }

    public static TileRows Roll(RunContext run, TileScope scope, MappedTile mapped)
    {
        TileWork work = mapped.Work;
        if (!work.AffectsCarbon)
        {
            return new TileRows(work, [], Trends: null);
        }

        TileLedger? tile = scope.Model is null ? null : new TileLedger(run, scope.Model, work.Tile);
        var state = new TileState(scope.View, run.Region, work.Tile);
        var years = new List<YearRows>();

        // A loss changes that year's fluxes. Where the year is carried it also changes the stock, and so the next year too.
        // And ground that was once disturbed is never intact again.
        bool lingers = false;
        for (int year = run.Settings.Years.FirstYear; year <= scope.ClearUntil; year++)
        {
            bool isAffected = lingers || year >= work.RemapFrom || work.DisturbanceYears.Contains(year);
            if (tile is null || year > scope.LastYear)
            {
                years.AddRange(isAffected ? [new YearRows(year, [], [], [])] : []);
                continue;
            }

            tile.Advance(year, mapped.Years.GetValueOrDefault(year, MappedYear.None), state.Disturbance(year));
            if (isAffected)
            {
                years.Add(tile.RowsOf(year));
                lingers = run.Method.Intact is not null || tile.cells.Any(cell => cell?.Stock.Basis == Basis.Carried);
            }
        }

        return new TileRows(work, years, tile?.Trends() ?? []);
    }

    private void Advance(int year, MappedYear mapped, DisturbedCell[] disturbed)
    {
        (int nextMapped, int nextDisturbed) = (0, 0);
        for (int index = 0; index < cells.Length; index++)
        {
            int? position = nextMapped < mapped.Cells.Length && mapped.Cells[nextMapped].Index == index ? nextMapped++ : null;
            DisturbedArea area = nextDisturbed < disturbed.Length && disturbed[nextDisturbed].Index == index
                ? disturbed[nextDisturbed++].Area
                : default;
            CellYear? before = cells[index];
            if (before is not null || position is not null)
            {
                double areaHa = before?.Stock.AreaHa ?? run.Region.Grid.AreaHa(run.Region.CellOf(tile, index).Row);
                CellYear now = cells[index] = ledger.Advance(before, position is null ? null : mapped.Cells[position.Value], area, areaHa)!;
                errors[index] =
                    errorLedger?.Advance(before, errors[index], now, position is null ? [] : mapped.DeparturesOf(position.Value));
                if (MappedStep.Of(year, now, errors[index]) is MappedStep step)
                {
                    (histories[index] ??= []).Add(step);
                }
            }

            totals[index] = CellTotals.Of(before, cells[index], area, run.Method.Intact);
        }
    }

    private YearRows RowsOf(int year)
    {
        var rows = new YearRows(year, [], [], model.Zones.SumTile(tile, totals, errors));
        for (int index = 0; index < cells.Length; index++)
        {
            if (cells[index] is CellYear cell)
            {
                (Cell place, CellError? error) = (run.Region.CellOf(tile, index), errors[index]);
                rows.Stocks.Add(
                    new(run.Region.Grid, place, new StockRow(cell.Stock, error?.AgbSpread, error?.Spreads[(int)Measure.Carbon])));
                if (cell.Flux is Flux flux)
                {
                    rows.Fluxes.Add(new(run.Region.Grid, place, new FluxRow(flux, error?.Spreads)));
                }
            }
        }

        return rows;
    }

    private TrendRow[] Trends()
    {
        (Grid grid, TrendAnalysis analysis) = (run.Region.Grid, model.Trends);
        return
        [
            .. from index in Enumerable.Range(0, histories.Length)
               where histories[index] is not null
               let cell = run.Region.CellOf(tile, index)
               select new TrendRow(
                   null, grid.IdOf(cell), grid.CentreLat(cell.Row), grid.CentreLon(cell.Column), analysis.OfCell(histories[index]!)),
        ];
    }
}
