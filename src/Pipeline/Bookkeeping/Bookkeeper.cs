using System.Collections.Concurrent;
using StreamCarbon.Carbon.Bookkeeping;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Learning.Spatial;
using StreamCarbon.Pipeline.Revising;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Tables;

namespace StreamCarbon.Pipeline.Bookkeeping;

/// <summary>What the bookkeeping stage hands to a commit.</summary>
internal sealed record Books(IReadOnlyCollection<FileChange> Files, BookkeepingStatus Status, Ledgers Ledgers);

/// <summary>
/// The stage between the project's tiles and the commit. It waits for the last of them, since a bookkeeping tile can lie over
/// several, and then works in two passes, since interpolation needs the neighbours' densities.
/// </summary>
internal sealed class Bookkeeper(RunContext run)
{
    private Ledgers? ledgers;
    private HashSet<Tile> remapped = [];

    public IEnumerable<Part<TileOutput>> Gather(Part<TileOutput> part)
    {
        if (run.Method.Bookkeeping is not BookkeepingRules rules)
        {
            return [part];
        }

        if (ledgers is null)
        {
            (ledgers, remapped) = (new Ledgers(part.Revision.Stored), []);
            part.Revision.Prepared.ToList().ForEach(Keep);
        }

        if (part.Tile is TileOutput tile)
        {
            Keep(tile);
            return [part with { Tile = tile with { Remapped = null } }];
        }

        (Books books, ledgers) = (Revise(rules, part.Revision, ledgers), null);
        return [part with { Revision = part.Revision with { Books = books } }];
    }

    private void Keep(TileOutput output)
    {
        if (output.Remapped is RemappedCell[] cells)
        {
            ledgers!.Remapped[output.Tile] = cells;
            remapped.Add(output.Tile);
        }
    }

    private Books Revise(BookkeepingRules rules, Revision revision, Ledgers books)
    {
        TileScope scope = revision.Scope;
        IEnumerable<Unit> units = revision.Basis?.LastYear == scope.LastYear
            ? revision.State.Changes.Units
            : revision.State.Changes.Units.Concat(scope.View.Units());
        HashSet<Tile> changed =
        [
            .. remapped.SelectMany(rules.Regridder.BookTilesOver),
            .. units.Where(unit => unit.Subject == Subject.LandUse).Select(unit => unit.Tile),
        ];
        if (changed.Count == 0)
        {
            return new Books([], revision.Basis?.Bookkeeping ?? BookkeepingStatus.None, books);
        }

        Parallel.ForEach(changed, run.InParallel(run.Abort), tile =>
            books.Densities[tile] = new BookTile(run, scope, books, tile).Densities());

        var thresholds = new Thresholds(rules.Settings, rules.Parameters, scope.Model?.Record.Thresholds);
        var writer = new AttributionWriter(run, scope, books, new Attributor(rules, thresholds));
        Tile[] tiles = [.. changed, .. Reached(rules, changed, books, thresholds)];
        var files = new ConcurrentBag<FileChange[]>();
        run.Report(new BooksPlanned(tiles.Length));
        Parallel.ForEach(tiles, run.InParallel(run.Abort), tile =>
        {
            files.Add(writer.WriteTile(tile));
            run.Report(new TileRevised());
        });
        (FileChange[] totals, BookkeepingStatus status) = writer.WriteTotals();
        return new Books([.. files.SelectMany(tile => tile), .. totals], status, books);
    }

    /// <summary>The other tiles that have a cell which is interpolated, near one whose densities have changed.</summary>
    private static IEnumerable<Tile> Reached(BookkeepingRules rules, HashSet<Tile> changed, Ledgers books, Thresholds thresholds)
    {
        IEnumerable<Cell> ChangedCells(Tile tile)
        {
            var before = books.Densities.Stored(tile).ToDictionary(cell => cell.Cell);
            CellDensities[] now = books.Densities[tile];
            return now.Where(cell => !cell.SaysTheSame(before.GetValueOrDefault(cell.Cell))).Select(cell => cell.Cell)
                .Concat(before.Keys.Except(now.Select(cell => cell.Cell)));
        }

        bool AreNear(Cell one, Cell other) => Math.Abs(one.Row - other.Row) <= HoleFiller.Reach
            && Math.Abs(Math.IEEERemainder(one.Column - other.Column, rules.Region.Grid.Columns)) <= HoleFiller.Reach;

        return
            from tile in changed
            let cells = new Lazy<Cell[]>(() => [.. ChangedCells(tile)])
            from neighbour in rules.Regridder.BookTilesNear(rules.Region.WindowOf(tile), HoleFiller.Reach).Except(changed)
            where books.Densities[neighbour].Any(cell => thresholds.Excludes(cell) && cells.Value.Any(other => AreNear(cell.Cell, other)))
            group neighbour by neighbour into once
            select once.Key;
    }
}
