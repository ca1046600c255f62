using StreamCarbon.Carbon.Bookkeeping;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Pipeline.Revising;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Pipeline.Training;

namespace StreamCarbon.Pipeline.Bookkeeping;

/// <summary>
/// Fits the percentile thresholds to the map of a new model. Its predictions are kept, so the revision need not repeat them.
/// </summary>
internal static class ThresholdFitter
{
    /// <returns>Null if the settings need none.</returns>
    public static SortedDictionary<string, double>? Fit(RunContext run, StateView view, ActiveModel model, CancellationToken cancellation)
    {
        if (run.Method.Bookkeeping is not { Settings.Thresholds: true } rules)
        {
            return null;
        }

        int lastYear = view.LastYear(run.Settings.Years);
        var scope = new TileScope(view, model, lastYear, lastYear, Accountant: null);
        var ledgers = new Ledgers(stored: null);
        Tile[] tiles = [.. view.Units().ProjectTiles()];
        Parallel.ForEach(tiles, run.InParallel(cancellation), tile =>
            ledgers.Remapped[tile] =
                BookTile.Remap(run, scope, new Predictor(run).Predict(scope, new TileWork(tile, [], [], rules.FirstYear))));
        Parallel.ForEach(tiles.SelectMany(rules.Regridder.BookTilesOver).Distinct(), run.InParallel(cancellation), tile =>
            ledgers.Densities[tile] = new BookTile(run, scope, ledgers, tile).Densities());
        return Thresholds.Fit(ledgers.Densities.All(), rules.Settings, rules.Parameters);
    }
}
