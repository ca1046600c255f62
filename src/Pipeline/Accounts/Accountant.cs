using StreamCarbon.Carbon.Accounts;
using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Pipeline.Revising;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Pipeline.Training;

namespace StreamCarbon.Pipeline.Accounts;

/// <summary>Makes a tile's cells of the account, and its part of each row. Any number of tiles can be made at once.</summary>
internal sealed class Accountant
{
    private readonly RunContext run;
    private readonly Lazy<AccountAdder> adder;

    private Accountant(RunContext run, ActiveChangeModel change, ActiveModel? biomass)
    {
        (this.run, Change) = (run, change);
        SpatialCorrelation? OfOpening() =>
            run.Settings.Accounts.OpensWithStocks ? biomass?.Model.Errors?.Spatial : change.Model.SuppliedErrors?.Spatial;
        adder = new(() => new AccountAdder(run.Region, run.Method.Zones, change.Model, OfOpening(), run.Settings.Carbon.CarbonFraction));
    }

    public ActiveChangeModel Change { get; }

    public AccountAdder Adder => adder.Value;

    public static Accountant? For(RunContext run, ActiveChangeModel? change, ActiveModel? biomass) =>
        change is null ? null : new Accountant(run, change, biomass);

    public (CellRow<AccountCell>[] Cells, AccountSums[] Sums) Revise(TileScope scope, MappedTile mapped)
    {
        Tile tile = mapped.Work.Tile;
        PeriodTile period = ReferenceReader.Open(run, scope.View, tile);
        if (period.WithData() is not [_, ..] indexes)
        {
            return ([], []);
        }

        TileLedger? ledger = RollToOpening(scope, mapped);
        AccountedCell[] cells =
            Adder.Predict(period.Describe(indexes, Change.Model.Covariates.Sources), cell => run.Settings.Accounts.OpensWithStocks
                ? ledger?.StockOf(run.Region.IndexInTile(cell.Cell))
                : OpeningStock.Of(cell, Change.Model.SuppliedErrors));
        return (Array.ConvertAll(cells, cell => new CellRow<AccountCell>(run.Region.Grid, cell.Cell.Cell, cell.Row)),
            Adder.Sum(tile, cells));
    }

    /// <returns>Null if the stocks do not open the account, or do not reach its opening year.</returns>
    private TileLedger? RollToOpening(TileScope scope, MappedTile mapped)
    {
        int opening = run.Settings.Accounts.Period!.Value.Opening;
        if (!run.Settings.Accounts.OpensWithStocks || scope.Model is null || opening > scope.LastYear)
        {
            return null;
        }

        var ledger = new TileLedger(run, scope.Model, mapped.Work.Tile, mapped.Years.Count);
        var state = new TileState(scope.View, run.Region, mapped.Work.Tile);
        for (int year = run.Settings.Years.FirstYear; year <= opening; year++)
        {
            ledger.Advance(year, mapped.Years.GetValueOrDefault(year, MappedYear.None), state.Disturbance(year), needsRows: false);
        }

        return ledger;
    }
}
