using StreamCarbon.Contracts.Geography;
using StreamCarbon.Ingest.Importing.Projections;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>For a projected raster. A pixel is the quadrilateral of its corners in degrees, and is cut along the cells' edges.</summary>
internal sealed class WarpedOverlay : Overlay
{
    private const int BlockPixels = 32;

    /// <summary>Corners are projected this far apart, and interpolated between. That is off by about a centimetre.</summary>
    private const double ExactEveryM = 500;

    /// <summary>Each of four cuts adds at most half as many corners again.</summary>
    private const int MaxCorners = 24;

    private readonly Placement placement;
    private readonly Grid grid;
    private readonly IReadOnlyList<CellWindow> windows;
    private readonly Dictionary<int, Vertex[]> edges = [];

    public WarpedOverlay(Placement placement, Grid grid, IReadOnlyList<CellWindow> windows)
    {
        (this.placement, this.grid, this.windows) = (placement, grid, windows);
        int side = Math.Max(BlockPixels, Math.Max(placement.X.Count, placement.Y.Count) / 500);
        CellWindow[] blocks =
        [
            .. from y in Enumerable.Sequence(0, placement.Y.Count - 1, side)
               from x in Enumerable.Sequence(0, placement.X.Count - 1, side)
               let block = new CellWindow(y, Math.Min(y + side, placement.Y.Count), x, Math.Min(x + side, placement.X.Count))
               where MayTouch(placement.Around(block.FirstColumn, block.EndColumn, block.FirstRow, block.EndRow))
               select block,
        ];
        Pixels = blocks.Length == 0 ? default : new CellWindow(
            blocks[0].FirstRow, blocks[^1].EndRow, blocks.Min(block => block.FirstColumn), blocks.Max(block => block.EndColumn));
    }

    public override void Share(int y, ReadOnlySpan<double> values, ShareSink sink)
    {
        if (!values.ContainsAnyExcept(double.NaN))
        {
            return;
        }

        (Vertex[] near, Vertex[] far) = (Edge(y), Edge(y + 1));
        for (int x = 0; x < values.Length; x++)
        {
            if (!double.IsNaN(values[x]))
            {
                SharePixel([near[x], near[x + 1], far[x + 1], far[x]], values[x], sink);
            }
        }
    }

    public override (int First, int Last) RowsFrom(int y)
    {
        // Along a row of pixels, latitude is extreme at its ends or on the central meridian.
        double centre = placement.Projection is TransverseMercator zone ? (zone.FalseEastingM - placement.X.Origin) / placement.X.Step : 0;
        double[] lats =
        [
            .. from row in (int[])[y, Pixels.EndRow]
               from x in (double[])[Pixels.FirstColumn, Math.Clamp(centre, Pixels.FirstColumn, Pixels.EndColumn), Pixels.EndColumn]
               select placement.At(x, row).Lat,
        ];
        return (RowOf(lats.Min()) - 1, RowOf(lats.Max()) + 1);
    }

    /// <summary>By the shoelace formula, from the first corner so that no digits cancel.</summary>
    private static double SquareDegrees(ReadOnlySpan<Vertex> ring)
    {
        double twice = 0;
        for (int index = 2; index < ring.Length; index++)
        {
            twice += ((ring[index - 1].Lon - ring[0].Lon) * (ring[index].Lat - ring[0].Lat))
                - ((ring[index].Lon - ring[0].Lon) * (ring[index - 1].Lat - ring[0].Lat));
        }

        return Math.Abs(twice) / 2;
    }

    /// <summary>One step of Sutherland and Hodgman's clipping.</summary>
    /// <param name="side">1 keeps what is east or north of the line, and -1 the rest.</param>
    private static Span<Vertex> Cut(ReadOnlySpan<Vertex> ring, bool alongMeridian, double line, int side, Span<Vertex> kept)
    {
        int count = 0;
        for (int index = 0; index < ring.Length; index++)
        {
            (Vertex from, Vertex to) = (ring[index], ring[(index + 1) % ring.Length]);
            double fromDepth = side * ((alongMeridian ? from.Lon : from.Lat) - line);
            double toDepth = side * ((alongMeridian ? to.Lon : to.Lat) - line);
            if (fromDepth >= 0)
            {
                kept[count++] = from;
            }

            if (fromDepth * toDepth < 0)
            {
                kept[count++] = Between(from, to, fromDepth / (fromDepth - toDepth));
            }
        }

        return kept[..count];
    }

    private static Vertex Between(Vertex from, Vertex to, double share) =>
        new(double.Lerp(from.Lon, to.Lon, share), double.Lerp(from.Lat, to.Lat, share));

    private int RowOf(double lat) => (int)Math.Floor((lat + 90) / grid.Resolution);

    private int ColumnOf(double lon) => (int)Math.Floor((Math.Clamp(lon, -540, 540) + 180) / grid.Resolution);

    /// <summary>A block's edges bulge past its corners, but not by a quarter of its size.</summary>
    private bool MayTouch(Box block)
    {
        (double wider, double higher) = ((block.East - block.West) / 4, (block.North - block.South) / 4);
        return windows.Any(window => block.North + higher > grid.South(window.FirstRow) && block.South - higher < grid.South(window.EndRow)
            && Turns.Any(turn => (turn == 0 || placement.Projection is not Sinusoidal)
                && block.East + wider > grid.West(window.FirstColumn) + turn && block.West - wider < grid.West(window.EndColumn) + turn));
    }

    private void SharePixel(ReadOnlySpan<Vertex> corners, double value, ShareSink sink)
    {
        Box bounds = Placement.Bounds(corners);
        var cells = new CellWindow(RowOf(bounds.South), RowOf(bounds.North) + 1, ColumnOf(bounds.West), ColumnOf(bounds.East) + 1);
        double whole = SquareDegrees(corners);
        double pixelHa = placement.PixelHa(whole, (bounds.South + bounds.North) / 2);
        Span<Vertex> one = stackalloc Vertex[MaxCorners];
        Span<Vertex> other = stackalloc Vertex[MaxCorners];
        foreach (int turn in Turns)
        {
            // What lies past the edge of a sinusoidal map is no place on Earth.
            int shift = turn / 360 * grid.Columns;
            for (int index = 0; index < windows.Count && (turn == 0 || placement.Projection is not Sinusoidal); index++)
            {
                CellWindow part = cells.Intersect(
                    windows[index] with { FirstColumn = windows[index].FirstColumn + shift, EndColumn = windows[index].EndColumn + shift });
                for (int cell = 0; !part.IsEmpty && cell < part.Rows * part.Columns; cell++)
                {
                    (int row, int column) = (part.FirstRow + (cell / part.Columns), part.FirstColumn + (cell % part.Columns));
                    double shared = cells.Rows == 1 && cells.Columns == 1 ? whole : Shared(corners, row, column, one, other);
                    if (shared > Sliver * Math.Min(whole, grid.Resolution * grid.Resolution))
                    {
                        sink(new Cell(row, column - shift), value, pixelHa * (shared / whole));
                    }
                }
            }
        }
    }

    private double Shared(ReadOnlySpan<Vertex> corners, int row, int column, Span<Vertex> one, Span<Vertex> other)
    {
        Span<Vertex> ring = Cut(corners, alongMeridian: true, grid.West(column), 1, one);
        ring = Cut(ring, alongMeridian: true, grid.West(column + 1), -1, other);
        ring = Cut(ring, alongMeridian: false, grid.South(row), 1, one);
        return SquareDegrees(Cut(ring, alongMeridian: false, grid.South(row + 1), -1, other));
    }

    /// <summary>The corners along the line between two rows of pixels. The next row needs the same line, so it is kept.</summary>
    private Vertex[] Edge(int y)
    {
        if (edges.TryGetValue(y, out Vertex[]? corners))
        {
            return corners;
        }

        corners = new Vertex[Pixels.Columns + 1];
        corners[0] = placement.At(Pixels.FirstColumn, y);
        int step = (int)Math.Clamp(ExactEveryM / Math.Abs(placement.X.Step), 1, Pixels.Columns);
        for (int start = 0; start < Pixels.Columns; start += step)
        {
            int end = Math.Min(start + step, Pixels.Columns);
            corners[end] = placement.At(Pixels.FirstColumn + end, y);
            for (int x = start + 1; x < end; x++)
            {
                corners[x] = Between(corners[start], corners[end], (double)(x - start) / (end - start));
            }
        }

        edges.Clear();
        return edges[y] = corners;
    }
}
