using System.Collections.Concurrent;
using StreamCarbon.Carbon.Disturbances;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Zones;

/// <summary>The cells of one tile that lie in a zone, in order, each with the share of its area that does.</summary>
public sealed record ZoneCells(int Zone, (int Index, double Share)[] Cells);

/// <summary>The zones on the grid, numbered by name after <c>all</c>, which is 0. A border cell is shared by area.</summary>
public sealed class ZoneMap
{
    /// <summary>A zone is summed on at least about this many blocks, so that they do not blur the outline of a small one.</summary>
    private const int BlocksPerZone = 256;

    private readonly Region region;
    private readonly (string Name, Shape? Shape)[] zones;
    private readonly int[] blockSides;
    private readonly ConcurrentDictionary<Tile, ZoneCells[]> byTile = [];

    public ZoneMap(Region region, IReadOnlyDictionary<string, Shape> shapes)
    {
        this.region = region;
        zones =
        [
            (ZoneTotals.All, null),
            .. shapes.OrderBy(zone => zone.Key, StringComparer.Ordinal).Select(zone => (zone.Key, (Shape?)zone.Value)),
        ];
        blockSides = Array.ConvertAll(zones, zone => BlockSideOf(zone.Shape));
    }

    /// <summary>Whether there are zones, and none of them comes near the region.</summary>
    public bool AllMiss =>
        zones.Length > 1 && !zones.Any(zone => zone.Shape is not null && region.Clip(region.Grid.Cover(zone.Shape.Bounds)).Any());

    public IEnumerable<string> Names => zones.Select(zone => zone.Name);

    public string NameOf(int zone) => zones[zone].Name;

    public ZoneCells[] In(Tile tile) => byTile.GetOrAdd(tile, _ =>
        [.. zones.Select((zone, number) => new ZoneCells(number, SharesOf(zone.Shape, tile))).Where(zone => zone.Cells.Length > 0)]);

    /// <summary>The largest that suits the zone, in cells. It divides the side of a tile.</summary>
    internal int BlockSide(int zone) => blockSides[zone];

    private int BlockSideOf(Shape? shape)
    {
        double cells = region.Windows.Sum(window => (double)window.Rows * window.Columns);
        if (shape is not null)
        {
            cells = Math.Min(
                cells, shape.AreaHa() / region.Grid.AreaHa(region.Grid.CellAt((shape.Bounds.South + shape.Bounds.North) / 2, 0).Row));
        }

        return Enumerable.Range(1, region.TileCells)
            .FirstOrDefault(side => region.TileCells % side == 0 && (double)side * side * BlocksPerZone >= cells, region.TileCells);
    }

    private (int Index, double Share)[] SharesOf(Shape? shape, Tile tile) => shape is null
        ? [.. Enumerable.Range(0, region.CellsPerTile).Select(index => (index, 1.0))]
        :
        [
            .. from window in region.Clip(region.Grid.Cover(shape.Bounds).Intersect(region.WindowOf(tile)))
               from part in Coverage.ByCell(shape, region.Grid, window)
               let share = Math.Round(part.AreaHa / region.Grid.AreaHa(part.Cell.Row), 10)
               where share > 0
               orderby part.Cell.Row, part.Cell.Column
               select (region.IndexInTile(part.Cell), Math.Min(share, 1)),
        ];
}
