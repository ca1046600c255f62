using StreamCarbon.Carbon.Accounts;
using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Accounts;

/// <summary>Reads an account's references from the state. Only the tiles that hold one, and their neighbours, are opened.</summary>
internal static class ReferenceReader
{
    public static ReferenceSet Read(RunContext run, StateView view)
    {
        (int opening, int closing) = run.Settings.Accounts.Period!.Value;
        Layer[] atOpening = [.. LayersOf(view, Unit.Static).Concat(LayersOf(view, opening)).Distinct()];
        Layer[] atClosing = [.. LayersOf(view, closing).Distinct()];
        ChangeSource[] sources = ChangeSource.Of(atOpening, atClosing, run.Settings);
        IEnumerable<IEnumerable<Visit>> visits =
            from tile in view.Units().Where(unit => unit.Subject == Subject.Samples).Select(unit => unit.Tile).Distinct()
            orderby tile.Row, tile.Column
            select view.Scan(Keys.Of(Space.Visits, tile.Row, tile.Column)).SelectMany(entry => TileState.Decode<Visit>(entry.Value));
        Remeasurement[][] byTile =
            [.. Visits.Pair(visits, run.Settings.Accounts, run.Region.Grid)
                .GroupBy(pair => run.Region.TileOf(pair.Cell), (_, pairs) => pairs.ToArray())];

        var cells = new PeriodCell[byTile.Length][];
        Parallel.For(
            0, byTile.Length, run.InParallel(run.Abort), index => cells[index] = Open(run, view, run.Region.TileOf(byTile[index][0].Cell))
            .Describe(Array.ConvertAll(byTile[index], pair => run.Region.IndexInTile(pair.Cell)), sources));
        return new ReferenceSet(
            sources, [.. byTile.SelectMany((pairs, index) => pairs.Zip(cells[index], (pair, cell) => new Reference(pair, cell)))])
        {
            Warnings = [.. LayerDoubts.Of(atOpening, atClosing, sources, run.Settings.Accounts)],
        };
    }

    public static PeriodTile Open(RunContext run, StateView view, Tile tile) =>
        new(run.Region, tile, run.Settings.Accounts, run.Method.Classes, (other, year) => new TileState(view, run.Region, other)
            .Covariates(year));

    private static IEnumerable<Layer> LayersOf(StateView view, int year) =>
        from entry in view.Scan(Keys.Of(Space.Catalog, year))
        where Keys.UnitOfCatalog(entry.Key).Subject == Subject.Covariates
        from name in SheetSummary.FromBytes(entry.Value).Layers
        select new Layer(name, IsAnnual: year != Unit.Static);
}
