using StreamCarbon.Carbon.Accounts;
using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Disturbances;
using StreamCarbon.Carbon.Fluxes;
using StreamCarbon.Carbon.Trends;
using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Carbon.Zones;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Pipeline.Training;

namespace StreamCarbon.Pipeline.Revising;

/// <summary>The rows are valid until the ledger advances again.</summary>
internal sealed record YearRows(List<CellRow<StockRow>> Stocks, List<CellRow<FluxRow>> Fluxes, ZoneSums[] Totals)
{
    public static YearRows None => new([], [], []);
}

/// <summary>Rolls one tile's cells, and their errors, through the years.</summary>
internal sealed class TileLedger(RunContext run, ActiveModel model, Tile tile, int years)
{
    private readonly CellLedger ledger = new(run.Method.Carbon, run.Settings.Emissions, model.Record.Id);
    private readonly TileTally tally = model.Zones.TallyFor(tile);
    private readonly CellError? error =
        model.Model.Errors is ErrorModel errors ? new(errors, run.Method.Carbon, run.Settings.Emissions.FactorSdShare) : null;

    // By the cell's place in the tile. Null until its first mapped year.
    private readonly Account?[] accounts = new Account?[run.Region.CellsPerTile];

    // Made together, so that they lie together in memory.
    private readonly CellRow<StockRow>[] stockRows = RowsOf<StockRow>(run.Region, tile);
    private readonly CellRow<FluxRow>[] fluxRows = RowsOf<FluxRow>(run.Region, tile);

    /// <summary>In the latest year.</summary>
    public int CarriedCells { get; private set; }

    /// <param name="needsRows">False spares making them, for a year that only leads to a later one.</param>
    public YearRows? Advance(int year, MappedYear mapped, DisturbedCell[] disturbed, bool needsRows)
    {
        YearRows? rows = needsRows ? new(new(mapped.Cells.Length), new(mapped.Cells.Length), []) : null;
        (int nextMapped, int nextDisturbed, CarriedCells) = (0, 0, 0);
        for (int index = 0; index < accounts.Length; index++)
        {
            int? position = nextMapped < mapped.Cells.Length && mapped.Cells[nextMapped] == index ? nextMapped++ : null;
            bool isDisturbed = nextDisturbed < disturbed.Length && disturbed[nextDisturbed].Index == index;
            DisturbedArea area = isDisturbed ? disturbed[nextDisturbed++].Area : default;
            Account? account = position is null ? accounts[index] : accounts[index] ??= Open(index);
            CellYear? before = account?.Latest;
            if (account is not null)
            {
                Advance(account, year, mapped, position, area);
            }

            if (rows is not null && (account is not null || isDisturbed))
            {
                tally.Add(index, CellTotals.Of(before, account?.Latest, area, run.Method.Intact), account is null ? null : error);
                AddRows(rows, index, account?.Latest);
            }
        }

        return rows is null ? null : rows with { Totals = tally.Take() };
    }

    /// <returns>Null if the cell has no stock in the latest year.</returns>
    public OpeningStock? StockOf(int index) =>
        accounts[index] is { Latest: CellYear latest } account ? OpeningStock.Of(latest, account.Error, run.Method.Carbon) : null;

    public TrendRow[] Trends()
    {
        TrendAnalysis analysis = model.Trends;
        return
        [
            .. from index in Enumerable.Range(0, accounts.Length)
               where accounts[index] is not null
               let cell = stockRows[index]
               select new TrendRow(null, cell.CellId, cell.Lat, cell.Lon, analysis.OfCell(accounts[index]!.Series)),
        ];
    }

    private static CellRow<T>[] RowsOf<T>(Region region, Tile tile)
        where T : struct =>
        [.. Enumerable.Range(0, region.CellsPerTile).Select(index => new CellRow<T>(region.Grid, region.CellOf(tile, index)))];

    private Account Open(int index)
    {
        ErrorModel? errors = model.Model.Errors;
        double areaHa = run.Region.Grid.AreaHa(run.Region.CellOf(tile, index).Row);
        return new Account(areaHa, new Series(errors, years), errors is null ? null : new StockError(errors));
    }

    /// <param name="position">Among the mapped cells. Null if the year is carried.</param>
    private void Advance(Account account, int year, MappedYear mapped, int? position, in DisturbedArea area)
    {
        CellYear now = ledger.Advance(account.Latest, position is null ? null : mapped.CellAt(position.Value), area, account.AreaHa)!;
        error?.Advance(account.Error!, account.Latest, now, position is null ? [] : mapped.DeparturesAt(position.Value));
        account.Series.Add(year, now, account.Error);
        account.Latest = now;
        CarriedCells += position is null ? 1 : 0;
    }

    private void AddRows(YearRows rows, int index, CellYear? now)
    {
        if (now is not null)
        {
            stockRows[index].Value = new StockRow(now.Stock, error?.AgbSpread, error?.SpreadOf(Measure.Carbon));
            rows.Stocks.Add(stockRows[index]);
        }

        if (now?.Flux is Flux flux)
        {
            fluxRows[index].Value = new FluxRow(flux, error?.FluxSpreads());
            rows.Fluxes.Add(fluxRows[index]);
        }
    }

    /// <summary>All that is kept of one cell from year to year.</summary>
    private sealed record Account(double AreaHa, Series Series, StockError? Error)
    {
        public CellYear? Latest { get; set; }
    }
}
