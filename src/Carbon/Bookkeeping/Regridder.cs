using StreamCarbon.Carbon.Zones;
using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Carbon.Bookkeeping;

/// <summary>How the cells of a project and those of its books overlap. The two grids need not nest.</summary>
public sealed class Regridder(Region project, Region books)
{
    public Region Project => project;

    public Region Books => books;

    /// <summary>The bookkeeping cells that a project's cell lies in, with the share of its area in each.</summary>
    public IEnumerable<(Cell Cell, double Share)> PartsOf(Cell cell)
    {
        (Grid from, Grid to) = (project.Grid, books.Grid);
        CellWindow window = Convert(new CellWindow(cell.Row, cell.Row + 1, cell.Column, cell.Column + 1), from, to);
        for (int row = window.FirstRow; row < window.EndRow; row++)
        {
            (double south, double north) =
                (Math.Max(from.South(cell.Row), to.South(row)), Math.Min(from.South(cell.Row + 1), to.South(row + 1)));
            double rowShare = window.Rows == 1 ? 1 : Ellipsoid.RectangleHa(south, north, from.Resolution) / from.AreaHa(cell.Row);
            for (int column = window.FirstColumn; column < window.EndColumn; column++)
            {
                // In steps that divide both kinds of cell.
                long west = Math.Max((long)cell.Column * to.Rows, (long)column * from.Rows);
                long east = Math.Min((cell.Column + 1L) * to.Rows, (column + 1L) * from.Rows);
                yield return (new Cell(row, column), rowShare * (east - west) / to.Rows);
            }
        }
    }

    public IEnumerable<Tile> BookTilesOver(Tile projectTile) => TilesOver(projectTile, project, books);

    /// <summary>In order.</summary>
    public IEnumerable<Tile> ProjectTilesUnder(Tile bookTile) => TilesOver(bookTile, books, project);

    /// <summary>The bookkeeping tiles that have a cell within so many of a window's, across the antimeridian too.</summary>
    public IEnumerable<Tile> BookTilesNear(CellWindow window, int reach) =>
        from turn in (int[])[-books.Grid.Columns, 0, books.Grid.Columns]
        let around = new CellWindow(
            window.FirstRow - reach, window.EndRow + reach, window.FirstColumn - reach + turn, window.EndColumn + reach + turn)
        from part in books.Clip(around)
        from tile in books.TilesOf(part)
        select tile;

    /// <summary>The hectares of each zone in the cells of a bookkeeping tile. Those of zone 0 are all that lie in the project.</summary>
    public SortedDictionary<int, Dictionary<Cell, double>> ZoneAreas(Tile bookTile, ZoneMap zones)
    {
        SortedDictionary<int, Dictionary<Cell, double>> areas = [];
        foreach ((Tile tile, ZoneCells zone) in ProjectTilesUnder(bookTile).SelectMany(tile => zones.In(tile).Select(zone => (tile, zone))))
        {
            areas.TryAdd(zone.Zone, []);
            foreach ((Cell cell, double inZone) in
                zone.Cells.Select(part => (Cell: project.CellOf(tile, part.Index), part.Share)).Where(part => project.Contains(part.Cell)))
            {
                foreach ((Cell target, double share) in PartsOf(cell).Where(part => books.TileOf(part.Cell) == bookTile))
                {
                    areas[zone.Zone][target] =
                        areas[zone.Zone].GetValueOrDefault(target) + (inZone * share * project.Grid.AreaHa(cell.Row));
                }
            }
        }

        return areas;
    }

    private static IEnumerable<Tile> TilesOver(Tile tile, Region from, Region to) => from.Clip(from.WindowOf(tile))
        .SelectMany(window => to.Clip(Convert(window, from.Grid, to.Grid)))
        .SelectMany(to.TilesOf)
        .Distinct()
        .OrderBy(found => (found.Row, found.Column));

    private static CellWindow Convert(CellWindow window, Grid from, Grid to)
    {
        int Floor(int edge) => (int)((long)edge * to.Rows / from.Rows);
        int Ceiling(int edge) => (int)((((long)edge * to.Rows) + from.Rows - 1) / from.Rows);
        return new CellWindow(Floor(window.FirstRow), Ceiling(window.EndRow), Floor(window.FirstColumn), Ceiling(window.EndColumn));
    }
}
