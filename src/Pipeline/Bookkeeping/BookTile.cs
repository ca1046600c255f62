using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Bookkeeping;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Pipeline.Revising;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Bookkeeping;

/// <summary>One tile of the bookkeeping grid, read from the state.</summary>
internal sealed class BookTile
{
    private readonly BookkeepingRules rules;

    public BookTile(RunContext run, TileScope scope, Ledgers ledgers, Tile tile)
    {
        rules = run.Method.Bookkeeping!;
        ZoneAreas = rules.Regridder.ZoneAreas(tile, run.Method.Zones);
        var remapped = rules.Regridder.ProjectTilesUnder(tile)
            .SelectMany(under => ledgers.Remapped[under])
            .GroupBy(part => part.Cell)
            .ToDictionary(cell => cell.Key, cell => cell.Aggregate(RemappedCell.Sum));
        ILookup<Cell, LandUseRecord> records = Enumerable.Range(rules.FirstYear, scope.LastYear - rules.FirstYear + 1).Prepend(Unit.Static)
            .SelectMany(year =>
                new TileRecords(scope.View, new Unit(Subject.LandUse, tile, year)).Decode(1, _ => 0, RecordCodec.DecodeLandUse))
            .SelectMany(page => page.Records)
            .ToLookup(record => rules.Region.Grid.CellAt(record.Place.Lat, record.Place.Lon));
        CellLand[] lands =
        [
            .. from cell in ZoneAreas.GetValueOrDefault(0) ?? []
               where remapped.ContainsKey(cell.Key) || records.Contains(cell.Key)
               orderby cell.Key.Row, cell.Key.Column
               select new CellLand(
                   rules, cell.Key, cell.Value, [.. records[cell.Key]], remapped.GetValueOrDefault(cell.Key), scope.LastYear),
        ];
        Cells = Array.FindAll(lands, land => land.HasData && land.HasPft);
        WithoutPft = [.. lands.Where(land => land.HasData && !land.HasPft).Select(land => land.Cell)];
    }

    /// <summary>Those that are booked, in order.</summary>
    public CellLand[] Cells { get; }

    public Cell[] WithoutPft { get; }

    /// <summary>The hectares of each zone in each cell.</summary>
    public SortedDictionary<int, Dictionary<Cell, double>> ZoneAreas { get; }

    public CellDensities[] Densities() => [.. Cells.Select(land => Attributor.DensitiesOf(land, rules)).OfType<CellDensities>()];

    /// <summary>What one of the project's own tiles gives to the books.</summary>
    public static RemappedCell[] Remap(RunContext run, TileScope scope, MappedTile mapped)
    {
        var state = new TileState(scope.View, run.Region, mapped.Work.Tile);
        (int firstYear, int years) = (run.Settings.Years.FirstYear, scope.LastYear - run.Settings.Years.FirstYear + 1);
        return new Remapper(run.Method.Bookkeeping!, run.Method.Carbon).Remap(
            mapped.Work.Tile,
            from year in Enumerable.Range(firstYear, years)
            select new TileYear(
                mapped.Years.GetValueOrDefault(year, MappedYear.None), state.Disturbance(year), new(() => state.Covariates(year))),
            years,
            everMapped: [.. mapped.Years.Values.SelectMany(year => year.Cells).Distinct().Order()],
            state.Covariates(firstYear));
    }
}
