namespace StreamCarbon.Contracts.Geography;

/// <summary>A global grid aligned to 180 W and 90 S. A cell owns its west and south edges.</summary>
/// <remarks>
/// An edge is one division of two exact integers, so it is the same double that parsing its decimal spelling gives.
/// Comparing with edges, rather than trusting a floor, puts 0.3 in the cell that starts at 0.3.
/// </remarks>
public sealed record Grid(int Rows)
{
    public const double FinestResolution = 0.0001;
    public const double CoarsestResolution = 5;

    public int Columns => 2 * Rows;

    public double Resolution => 180.0 / Rows;

    /// <summary>
    /// The grid of that cell size, or null if such cells do not fit a whole number of times between the poles.
    /// A size like 1/120 degree is recognised from nine decimals.
    /// </summary>
    public static Grid? WithResolution(double degrees)
    {
        if (degrees is not (>= FinestResolution and <= CoarsestResolution))
        {
            return null;
        }

        var grid = new Grid((int)Math.Round(180 / degrees));
        return grid.HasResolution(degrees) ? grid : null;
    }

    public bool HasResolution(double degrees) => Math.Abs(degrees - Resolution) <= 1e-7 * Resolution;

    public Grid Refine(int factor) => new(Rows * factor);

    public double West(int column) => 180.0 * (column - Rows) / Rows;

    public double South(int row) => 90.0 * ((2 * row) - Rows) / Rows;

    public double CentreLon(int column) => 90.0 * ((2 * (column - Rows)) + 1) / Rows;

    public double CentreLat(int row) => 90.0 * ((2 * row) + 1 - Rows) / Rows;

    public double AreaHa(int row) => Ellipsoid.RectangleHa(South(row), South(row + 1), Resolution);

    public long IdOf(Cell cell) => ((long)cell.Row * Columns) + cell.Column;

    /// <summary>As a message names it.</summary>
    public string Describe(Cell cell) =>
        FormattableString.Invariant($"the cell at lat {CentreLat(cell.Row)}, lon {CentreLon(cell.Column)}");

    /// <summary>The cell with that id, or null if the grid has none.</summary>
    public Cell? CellWithId(long id) =>
        id >= 0 && id < (long)Rows * Columns ? new Cell((int)(id / Columns), (int)(id % Columns)) : null;

    /// <summary>The cell that holds a point. 180 E is 180 W, and the North Pole is in the top row.</summary>
    public Cell CellAt(double lat, double lon) => new(Math.Min(RowAt(lat), Rows - 1), ColumnAt(lon) % Columns);

    /// <summary>The cells that share some area with a box that does not cross the antimeridian.</summary>
    public CellWindow Cover(Box box)
    {
        int northRow = RowAt(box.North);
        int eastColumn = ColumnAt(box.East);
        return new CellWindow(
            RowAt(box.South),
            South(northRow) == box.North ? northRow : northRow + 1,
            ColumnAt(box.West),
            West(eastColumn) == box.East ? eastColumn : eastColumn + 1);
    }

    private int RowAt(double lat)
    {
        int nearestEdge = (int)Math.Round((lat + 90) / Resolution);
        return lat < South(nearestEdge) ? nearestEdge - 1 : nearestEdge;
    }

    private int ColumnAt(double lon)
    {
        int nearestEdge = (int)Math.Round((lon + 180) / Resolution);
        return lon < West(nearestEdge) ? nearestEdge - 1 : nearestEdge;
    }
}
