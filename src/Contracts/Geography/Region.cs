namespace StreamCarbon.Contracts.Geography;

/// <summary>A project's part of the grid: every cell that its box touches, grouped into tiles and split into subcells.</summary>
public sealed class Region
{
    private readonly CellWindow[] windows;

    public Region(Grid grid, Box box, int tileCells, int subcellsPerDegree)
    {
        Grid = grid;
        TileCells = tileCells;
        SubcellsPerSide = Math.Max(1, (int)Math.Round(grid.Resolution * subcellsPerDegree));
        Subcells = grid.Refine(SubcellsPerSide);
        windows = Cover(grid, box);
    }

    public Grid Grid { get; }

    /// <summary>The finer grid on which disturbances overlap. It nests in <see cref="Grid"/>.</summary>
    public Grid Subcells { get; }

    public int SubcellsPerSide { get; }

    /// <summary>Cells along one side of a tile.</summary>
    public int TileCells { get; }

    public int CellsPerTile => TileCells * TileCells;

    /// <summary>The region's cells from west to east: one window, or two if it crosses the antimeridian.</summary>
    public IReadOnlyList<CellWindow> Windows => windows;

    public bool Contains(Cell cell) => windows[0].Contains(cell) || windows[^1].Contains(cell);

    public bool Contains(Vertex place) => Contains(Grid.CellAt(place.Lat, place.Lon));

    public Tile TileOf(Cell cell) => new(cell.Row / TileCells, cell.Column / TileCells);

    /// <summary>A cell's place in its tile's arrays, which run in the order of cell ids.</summary>
    public int IndexInTile(Cell cell) => (cell.Row % TileCells * TileCells) + (cell.Column % TileCells);

    public Cell CellOf(Tile tile, int index) =>
        new((tile.Row * TileCells) + (index / TileCells), (tile.Column * TileCells) + (index % TileCells));

    public Cell CellOfSubcell(Cell subcell) => new(subcell.Row / SubcellsPerSide, subcell.Column / SubcellsPerSide);

    public CellWindow WindowOf(Tile tile) =>
        new(tile.Row * TileCells, (tile.Row + 1) * TileCells, tile.Column * TileCells, (tile.Column + 1) * TileCells);

    /// <summary>The parts of a window that lie in the region.</summary>
    public IEnumerable<CellWindow> Clip(CellWindow window) => windows.Select(window.Intersect).Where(part => !part.IsEmpty);

    /// <summary>The tiles that hold a cell of the window.</summary>
    public IEnumerable<Tile> TilesOf(CellWindow window)
    {
        for (int row = window.FirstRow / TileCells; row <= (window.EndRow - 1) / TileCells; row++)
        {
            for (int column = window.FirstColumn / TileCells; column <= (window.EndColumn - 1) / TileCells; column++)
            {
                yield return new Tile(row, column);
            }
        }
    }

    private static CellWindow[] Cover(Grid grid, Box box)
    {
        if (box.West < box.East)
        {
            return [grid.Cover(box)];
        }

        CellWindow west = grid.Cover(box with { East = 180 });
        CellWindow east = grid.Cover(box with { West = -180 });
        bool circlesTheGlobe = east.EndColumn >= west.FirstColumn;
        return circlesTheGlobe ? [west with { FirstColumn = 0 }] : [.. new[] { west, east }.Where(window => !window.IsEmpty)];
    }
}
