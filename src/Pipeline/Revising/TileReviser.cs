using StreamCarbon.Carbon.Zones;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Sinks.Tables;

namespace StreamCarbon.Pipeline.Revising;

/// <summary>All that a tile hands to a commit: its files, and its part of each revised year's totals.</summary>
internal sealed record TileOutput(Tile Tile, IReadOnlyList<FileChange> Files, IReadOnlyDictionary<int, ZoneSums[]> Totals);

/// <summary>The three steps that revise a tile. Tiles share nothing but the model, so any number can be revised at once.</summary>
internal sealed class TileReviser(RunContext run)
{
    private readonly Predictor predictor = new(run);
    private readonly TableWriter writer = new(run.Output, run.Settings.Output);

    public TileOutput Revise(TileScope scope, TileWork work) => Write(scope, Fluxes(scope, Predict(scope, work)));

    public MappedTile Predict(TileScope scope, TileWork work) => predictor.Predict(scope, work);

    public TileRows Fluxes(TileScope scope, MappedTile tile) => TileLedger.Roll(run, scope, tile);

    public TileOutput Write(TileScope scope, TileRows rows)
    {
        run.Begin(CommitStep.WriteTile);
        Tile tile = rows.Work.Tile;
        var state = new TileState(scope.View, run.Region, tile);
        FileChange WriteCells<T>(Table<CellRow<T>> table, int year, IEnumerable<(int Index, T Value)> cells) => writer.Write(
            table, year, tile.Name,
            [.. cells.Select(cell => new CellRow<T>(run.Region.Grid, run.Region.CellOf(tile, cell.Index), cell.Value))]);

        FileChange[] files =
        [
            .. from year in rows.Work.SampleYears
               select WriteCells(OutputTables.Samples, year, state.Samples(year).Select(cell => (cell.Index, cell.Sample))),
            .. from year in rows.Work.DisturbanceYears
               select WriteCells(OutputTables.Disturbance, year, state.Disturbance(year).Select(cell => (cell.Index, cell.Area))),
            .. rows.Years.Select(year => writer.Write(OutputTables.Stocks, year.Year, tile.Name, year.Stocks)),
            .. rows.Years.Select(year => writer.Write(OutputTables.Fluxes, year.Year, tile.Name, year.Fluxes)),
            .. rows.Trends is null ? [] : new[] { writer.Write(OutputTables.Trends, year: null, tile.Name, rows.Trends) },
        ];
        return new TileOutput(tile, files, rows.Years.ToDictionary(year => year.Year, year => year.Totals));
    }
}
