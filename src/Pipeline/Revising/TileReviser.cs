using System.Runtime.InteropServices;
using StreamCarbon.Carbon.Accounts;
using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Bookkeeping;
using StreamCarbon.Carbon.Zones;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Pipeline.Bookkeeping;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Sinks.Tables;

namespace StreamCarbon.Pipeline.Revising;

/// <summary>A tile's files, not yet written, and its part of each revised year's totals.</summary>
internal sealed record EncodedTile(Tile Tile, List<EncodedFile> Files, Dictionary<int, ZoneSums[]> Totals, AccountSums[]? Account = null)
{
    public RemappedCell[]? Remapped { get; init; }
}

/// <summary>All that a tile hands to a commit.</summary>
/// <param name="Account">Null if its part of the account was not revised.</param>
/// <param name="Remapped">Null if what it gives to the books was not.</param>
internal sealed record TileOutput(
    Tile Tile, IReadOnlyList<FileChange> Files, IReadOnlyDictionary<int, ZoneSums[]> Totals, AccountSums[]? Account,
    RemappedCell[]? Remapped);

/// <summary>The three steps that revise a tile. Tiles share nothing but the model, so any number can be revised at once.</summary>
internal sealed class TileReviser(RunContext run)
{
    private readonly Predictor predictor = new(run);
    private readonly TableWriter writer = new(run.Output, run.Settings.Output);

    public TileOutput Revise(TileScope scope, TileWork work) => Write(Fluxes(scope, Predict(scope, work)));

    public MappedTile Predict(TileScope scope, TileWork work) => predictor.Predict(scope, work);

    public EncodedTile Fluxes(TileScope scope, MappedTile mapped)
    {
        (TileWork work, Tile tile) = (mapped.Work, mapped.Work.Tile);
        var state = new TileState(scope.View, run.Region, tile);
        EncodedFile EncodeCells<T>(Table<CellRow<T>> table, int year, IEnumerable<(int Index, T Value)> cells)
            where T : struct => writer.Encode(
            table, year, tile.Name,
            [.. cells.Select(cell => new CellRow<T>(run.Region.Grid, run.Region.CellOf(tile, cell.Index), cell.Value))]);

        List<EncodedFile> observed =
        [
            .. from year in work.SampleYears
               select EncodeCells(OutputTables.Samples, year, state.Samples(year).Select(cell => (cell.Index, cell.Sample))),
            .. from year in work.DisturbanceYears
               select EncodeCells(OutputTables.Disturbance, year, state.Disturbance(year).Select(cell => (cell.Index, cell.Area))),
        ];
        var encoded = new EncodedTile(tile, observed, []);
        if (work.AffectsCarbon)
        {
            Roll(scope, mapped, state, encoded);
            encoded = encoded with { Remapped = run.Method.Bookkeeping is null ? null : BookTile.Remap(run, scope, mapped) };
        }

        if (!work.AffectsAccount)
        {
            return encoded;
        }

        (CellRow<AccountCell>[] cells, AccountSums[] sums) = scope.Accountant?.Revise(scope, mapped) ?? ([], []);
        encoded.Files.Add(writer.Encode(OutputTables.AccountCells, year: null, tile.Name, cells));
        return encoded with { Account = sums };
    }

    public TileOutput Write(EncodedTile tile)
    {
        run.Begin(CommitStep.WriteTile);
        return new TileOutput(tile.Tile, tile.Files.ConvertAll(writer.Write), tile.Totals, tile.Account, tile.Remapped);
    }

    /// <summary>Each year is encoded before the next is begun, so that its rows never leave the cache.</summary>
    private void Roll(TileScope scope, MappedTile mapped, TileState state, EncodedTile encoded)
    {
        (TileWork work, int firstYear) = (mapped.Work, run.Settings.Years.FirstYear);
        TileLedger? ledger = scope.Model is null ? null : new TileLedger(run, scope.Model, work.Tile, mapped.Years.Count);

        // A loss changes that year's fluxes. Where the year is carried it also changes the stock, and so the next year too.
        // And ground that was once disturbed is never intact again.
        bool lingers = false;
        for (int year = firstYear; year <= scope.ClearUntil; year++)
        {
            bool isAffected = lingers || year >= work.RemapFrom || work.DisturbanceYears.Contains(year);
            YearRows? rows = year > scope.LastYear
                ? null
                : ledger?.Advance(year, mapped.Years.GetValueOrDefault(year, MappedYear.None), state.Disturbance(year), isAffected);
            if (isAffected)
            {
                rows ??= YearRows.None;
                encoded.Files.Add(writer.Encode(OutputTables.Stocks, year, work.Tile.Name, CollectionsMarshal.AsSpan(rows.Stocks)));
                encoded.Files.Add(writer.Encode(OutputTables.Fluxes, year, work.Tile.Name, CollectionsMarshal.AsSpan(rows.Fluxes)));
                encoded.Totals[year] = rows.Totals;
                lingers = ledger is not null && (run.Method.Intact is not null || ledger.CarriedCells > 0);
            }
        }

        encoded.Files.Add(writer.Encode(OutputTables.Trends, year: null, work.Tile.Name, ledger?.Trends() ?? []));
    }
}
