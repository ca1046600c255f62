using System.Runtime.InteropServices;
using StreamCarbon.Carbon.Bookkeeping;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Pipeline.Revising;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Tables;

namespace StreamCarbon.Pipeline.Bookkeeping;

/// <summary>Writes the attribution tables of one revision. Any number of tiles can be written at once.</summary>
internal sealed class AttributionWriter(RunContext run, TileScope scope, Ledgers ledgers, Attributor attributor)
{
    private readonly BookkeepingRules rules = run.Method.Bookkeeping!;
    private readonly TableWriter writer = new(run.Output, run.Settings.Output);

    private IReadOnlyList<string> Layers => rules.Settings.ClimateLayers;

    public FileChange[] WriteTile(Tile tile)
    {
        var book = new BookTile(run, scope, ledgers, tile);
        Dictionary<Tile, Dictionary<Cell, CellDensities>> near = [];
        CellDensities? DensitiesOf(Cell cell) => !rules.Region.Contains(cell) ? null
            : (CollectionsMarshal.GetValueRefOrAddDefault(near, rules.Region.TileOf(cell), out _)
                ??= ledgers.Densities[rules.Region.TileOf(cell)].ToDictionary(found => found.Cell)).GetValueOrDefault(cell);

        (Cell Cell, Attribution?[] Years)[] cells =
            Array.ConvertAll(book.Cells, land => (land.Cell, attributor.Attribute(land, DensitiesOf)));
        ledgers.Sums[tile] = cells.Length + book.WithoutPft.Length > 0 ? [Sum(book, cells)] : [];

        Grid grid = rules.Region.Grid;
        ZoneOrCell PlaceOf(Cell cell) => new(Zone: null, grid.IdOf(cell), grid.CentreLat(cell.Row), grid.CentreLon(cell.Column));
        return
        [
            .. WriteYears(AttributionTables.Cells, tile.Name, cells, (cell, row) => new CellRow<Attribution>(grid, cell, row)),
            .. WriteStatistics(tile.Name, cells.Select(cell => (PlaceOf(cell.Cell), cell.Years))),
        ];
    }

    public (FileChange[] Files, BookkeepingStatus Status) WriteTotals()
    {
        BookkeepingStatus status = BookkeepingStatus.None;
        SortedDictionary<int, Attribution[]> sums = [];
        foreach (TileSums tile in ledgers.Sums.All())
        {
            status = BookkeepingStatus.Sum(status, tile.Status);
            foreach ((int zone, Attribution[] years) in tile.Zones)
            {
                AddTo(sums, zone, [.. years], share: 1);
            }
        }

        (string Name, Attribution?[] Years)[] zones =
        [
            .. from zone in sums
               let years = Array.ConvertAll(zone.Value, row => row[Entry.AreaHa] is null ? null : (Attribution?)row)
               select (run.Method.Zones.NameOf(zone.Key), years),
        ];
        Attribution[] observed = Array.FindAll(sums.GetValueOrDefault(0, []), row => row[Entry.ObservedHa] > 0);
        string[] missing = [.. Layers.Where((_, layer) => observed.Length > 0 && observed.All(row => row.Climate(layer) is null))];
        FileChange[] files =
        [
            .. WriteYears(AttributionTables.Totals, AttributionTables.Totals.Name, zones, (zone, row) => new ZoneAttribution(zone, row)),
            .. WriteStatistics(OutputTables.ZonesPart, zones.Select(zone => (new ZoneOrCell(zone.Name), zone.Years))),
        ];
        return (files, status with { MissingLayers = missing });
    }

    /// <summary>A cell is shared among zones by its area in the project.</summary>
    private TileSums Sum(BookTile book, (Cell Cell, Attribution?[] Years)[] cells)
    {
        SortedDictionary<int, Attribution[]> sums = [];
        foreach ((int zone, Dictionary<Cell, double> areas) in book.ZoneAreas)
        {
            foreach ((Cell cell, Attribution?[] years) in cells.Where(cell => areas.ContainsKey(cell.Cell)))
            {
                AddTo(sums, zone, years, areas[cell] / book.ZoneAreas[0][cell]);
            }
        }

        double Total(Entry entry) => sums.GetValueOrDefault(0, []).Sum(row => row[entry] ?? 0);
        var status = new BookkeepingStatus(
            cells.Length,
            book.Cells.Count(land => land.HasLandUse),
            book.Cells.Count(land => land.StartsLate),
            book.WithoutPft.Length,
            book.WithoutPft.Select(rules.Region.Grid.Describe).FirstOrDefault(),
            Total(Entry.CappedHa),
            Total(Entry.CappedHarvestMgc));
        return new TileSums(status, [.. sums.Select(zone => (zone.Key, zone.Value))]);
    }

    private void AddTo(SortedDictionary<int, Attribution[]> sums, int zone, Attribution?[] years, double share)
    {
        if (!sums.TryGetValue(zone, out Attribution[]? sum))
        {
            sums[zone] = sum = Array.ConvertAll(years, _ => Attribution.Unknown(Layers.Count));
        }

        for (int year = 0; year < years.Length; year++)
        {
            if (years[year] is Attribution row)
            {
                sum[year].Add(row, share);
            }
        }
    }

    private IEnumerable<FileChange> WriteYears<TPlace, TRow>(
        Table<TRow> table, string part, (TPlace Place, Attribution?[] Years)[] places, Func<TPlace, Attribution, TRow> toRow) =>
        from year in Enumerable.Range(0, scope.ClearUntil - rules.FirstYear + 1)
        let rows = places.Where(place => place.Years.ElementAtOrDefault(year) is not null)
            .Select(place => toRow(place.Place, place.Years[year]!.Value))
        select writer.Write(table, rules.FirstYear + year, part, [.. rows]);

    private FileChange[] WriteStatistics(string part, IEnumerable<(ZoneOrCell Place, Attribution?[] Years)> places)
    {
        AttributionSeries[] series = [.. places.Select(place => new AttributionSeries(place.Place, place.Years, run.Settings.Trends))];
        return
        [
            writer.Write(AttributionTables.Summary, year: null, part, Array.ConvertAll(series, place => place.Summary())),
            writer.Write(AttributionTables.Climate, year: null, part, [.. series.SelectMany(place => Layers.Select(place.Correlate))]),
        ];
    }
}
