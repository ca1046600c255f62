using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Carbon.Disturbances;

/// <summary>The area that a shape covers in each rectangle of a lattice, on the ellipsoid.</summary>
/// <remarks>
/// Green's theorem, a column at a time. Each piece of an edge adds the area south of it if it runs west, and subtracts it if it
/// runs east. That takes one pass over the edges and one over the lattice, where clipping would take one for every rectangle.
/// </remarks>
internal sealed class Coverage
{
    private readonly double[] lons;
    private readonly double[] lats;
    private readonly double[] strips;
    private readonly int rows;
    private readonly int columns;

    // The area between each piece and the south edge of its own rectangle.
    private readonly double[,] areas;

    // The signed width of the pieces in each rectangle, which covers all those south of it. One more row is for pieces north of all.
    private readonly double[,] widths;

    private Coverage(double[] lons, double[] lats)
    {
        this.lons = lons;
        this.lats = lats;
        strips = Array.ConvertAll(lats, Ellipsoid.StripHa);
        rows = lats.Length - 1;
        columns = lons.Length - 1;
        areas = new double[rows, columns];
        widths = new double[rows + 1, columns];
    }

    /// <summary>The cells of a window that the shape covers at all, from the north row to the south one.</summary>
    public static IEnumerable<(Cell Cell, double AreaHa)> ByCell(Shape shape, Grid grid, CellWindow window)
    {
        double[] lons = [.. Enumerable.Range(window.FirstColumn, window.Columns + 1).Select(grid.West)];
        double[] lats = [.. Enumerable.Range(window.FirstRow, window.Rows + 1).Select(grid.South)];
        return new Coverage(lons, lats).Measure(shape)
            .Select(part => (new Cell(window.FirstRow + part.Row, window.FirstColumn + part.Column), part.AreaHa));
    }

    public static bool Overlaps(Shape shape, Grid grid, CellWindow window)
    {
        double[] lons = [grid.West(window.FirstColumn), grid.West(window.EndColumn)];
        double[] lats = [grid.South(window.FirstRow), grid.South(window.EndRow)];
        return new Coverage(lons, lats).Measure(shape).Any();
    }

    /// <summary>The interval of <paramref name="edges"/> that holds the value: -1 before the first edge.</summary>
    private static int IntervalOf(double[] edges, double value) =>
        Array.BinarySearch(edges, value) is var index && index >= 0 ? index : ~index - 1;

    private IEnumerable<(int Row, int Column, double AreaHa)> Measure(Shape shape)
    {
        foreach (Vertex[] ring in shape.Rings)
        {
            for (int index = 1; index < ring.Length; index++)
            {
                AddEdge(ring[index - 1], ring[index]);
            }
        }

        // Outside the shape the sums cancel, but only to rounding, which grows with the width that was summed.
        double noiseHa = 1e-6 * Math.Min(lons[1] - lons[0], shape.Bounds.East - shape.Bounds.West);
        for (int row = rows - 1; row >= 0; row--)
        {
            for (int column = 0; column < columns; column++)
            {
                double areaHa = areas[row, column] + (widths[row + 1, column] * (strips[row + 1] - strips[row]));
                widths[row, column] += widths[row + 1, column];
                if (areaHa > noiseHa)
                {
                    yield return (row, column, areaHa);
                }
            }
        }
    }

    private void AddEdge(Vertex from, Vertex to)
    {
        (Vertex west, Vertex east, int sign) = to.Lon < from.Lon ? (to, from, 1) : (from, to, -1);
        if (west.Lon == east.Lon)
        {
            return;
        }

        double LatAt(double lon) => west.Lat + ((east.Lat - west.Lat) * ((lon - west.Lon) / (east.Lon - west.Lon)));

        for (int column = Math.Max(0, IntervalOf(lons, west.Lon)); column < columns && lons[column] < east.Lon; column++)
        {
            double start = Math.Max(west.Lon, lons[column]);
            double end = Math.Min(east.Lon, lons[column + 1]);
            AddPiece(column, sign * (end - start), Math.Min(LatAt(start), LatAt(end)), Math.Max(LatAt(start), LatAt(end)));
        }
    }

    private void AddPiece(int column, double width, double south, double north)
    {
        for (int row = Math.Max(0, IntervalOf(lats, south)); row <= rows && lats[row] <= north; row++)
        {
            double low = Math.Max(south, lats[row]);
            double high = row == rows ? north : Math.Min(north, lats[row + 1]);
            double widthInRow = north == south ? width : width * ((high - low) / (north - south));
            widths[row, column] += widthInRow;
            if (row < rows)
            {
                areas[row, column] += widthInRow * (Ellipsoid.MeanStripHa(low, high) - strips[row]);
            }
        }
    }
}
