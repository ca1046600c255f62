using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Disturbances;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Learning;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Training;

/// <summary>Draws a bounded, seeded sample of the map, so that training on covariates never needs all of them in memory.</summary>
internal sealed class MapSampler(StateView view, Region region, ulong seed)
{
    private const int TilesPerYear = 32;
    private const int Rows = 60_000;

    public MapSample[] Draw()
    {
        Unit[] sheets =
        [
            .. from unit in view.Units()
               where unit is { Subject: Subject.Covariates, Year: not Unit.Static }
               group unit by unit.Year into year
               let tiles = year.ToArray()
               from index in SeededRandom.Choose(tiles.Length, TilesPerYear, SeededRandom.Derive(seed, year.Key))
               select tiles[index],
        ];
        return [.. sheets.Select((sheet, number) => Draw(sheet, 1 + (Rows / sheets.Length), SeededRandom.Derive(~seed, number)))];
    }

    /// <summary>The years in which any cell was degraded, in order. They are looked for only when this is enumerated.</summary>
    public IEnumerable<int> DegradedYears() => view.Scan(Keys.Of(Space.Disturbance))
        .Where(entry => TileState.Decode<DisturbedCell>(entry.Value).Any(cell => cell.Area.DegradedHa > 0))
        .Select(entry => Keys.NumberAt(entry.Key, 2))
        .Distinct()
        .Order();

    private MapSample Draw(Unit sheet, int atMost, ulong cellSeed)
    {
        var state = new TileState(view, region, sheet.Tile);
        Covariates now = state.Covariates(sheet.Year);
        int[] present = now.WithAnnualValues();
        int[] cells = Array.ConvertAll(SeededRandom.Choose(present.Length, atMost, cellSeed), index => present[index]);
        var degradedHa = state.Disturbance(sheet.Year).ToDictionary(cell => cell.Index, cell => cell.Area.DegradedHa);
        return new MapSample(
            sheet.Year,
            now.Select(cells),
            state.Covariates(sheet.Year - 1).Select(cells),
            Array.ConvertAll(cells, cell => degradedHa.GetValueOrDefault(cell) / region.Grid.AreaHa(region.CellOf(sheet.Tile, cell).Row)));
    }
}
