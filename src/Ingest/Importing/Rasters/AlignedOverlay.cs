using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>For a raster in degrees, whose overlap with a cell is that of their columns times that of their rows.</summary>
internal sealed class AlignedOverlay : Overlay
{
    private readonly Stretch[] columns;
    private readonly ILookup<int, Stretch> rowsOfPixel;

    public AlignedOverlay(Placement placement, Grid grid, IReadOnlyList<CellWindow> windows)
    {
        columns =
        [
            .. from window in windows
               from column in Enumerable.Range(window.FirstColumn, window.Columns)
               from turn in Turns
               from part in Overlaps(placement.X, grid.West(column) + turn, grid.West(column + 1) + turn)
               select new Stretch(column, part.Pixel, part.High - part.Low),
        ];
        Stretch[] rows =
        [
            .. from row in Enumerable.Range(windows[0].FirstRow, windows[0].Rows)
               from part in Overlaps(placement.Y, grid.South(row), grid.South(row + 1))
               select new Stretch(row, part.Pixel, Ellipsoid.RectangleHa(part.Low, part.High, 1)),
        ];
        rowsOfPixel = rows.ToLookup(row => row.Pixel);
        if (rows.Length > 0 && columns.Length > 0)
        {
            Pixels = new CellWindow(
                rows.Min(row => row.Pixel),
                rows.Max(row => row.Pixel) + 1,
                columns.Min(column => column.Pixel),
                columns.Max(column => column.Pixel) + 1);
        }
    }

    public override void Share(int y, ReadOnlySpan<double> values, ShareSink sink)
    {
        int firstX = Pixels.FirstColumn;
        foreach (Stretch row in rowsOfPixel[y])
        {
            // Neighbours of one value in one cell go as one.
            for (int start = 0, end; start < columns.Length; start = end)
            {
                (int cell, int pixel, double width) = columns[start];
                double value = values[pixel - firstX];
                end = start + 1;
                while (end < columns.Length && values[columns[end].Pixel - firstX] == value && columns[end].Cell == cell)
                {
                    width += columns[end++].Weight;
                }

                if (!double.IsNaN(value))
                {
                    sink(new Cell(row.Cell, cell), value, row.Weight * width);
                }
            }
        }
    }

    public override (int First, int Last) RowsFrom(int y)
    {
        int[] ends = [.. rowsOfPixel[y].Concat(rowsOfPixel[Pixels.EndRow - 1]).Select(row => row.Cell)];
        return (ends.Min(), ends.Max());
    }

    /// <summary>The pixels of an axis that share a stretch with an interval.</summary>
    private static IEnumerable<(int Pixel, double Low, double High)> Overlaps(PixelAxis axis, double low, double high)
    {
        double atLow = (low - axis.Origin) / axis.Step;
        double atHigh = (high - axis.Origin) / axis.Step;
        int first = (int)Math.Clamp(Math.Floor(Math.Min(atLow, atHigh)), 0, axis.Count);
        int end = (int)Math.Clamp(Math.Ceiling(Math.Max(atLow, atHigh)), 0, axis.Count);
        for (int pixel = first; pixel < end; pixel++)
        {
            double edge = axis.At(pixel);
            double from = Math.Max(low, Math.Min(edge, edge + axis.Step));
            double to = Math.Min(high, Math.Max(edge, edge + axis.Step));
            if (to - from > Sliver * Math.Min(high - low, Math.Abs(axis.Step)))
            {
                yield return (pixel, from, to);
            }
        }
    }

    /// <summary>A row or column of cells, one of pixels, and how much they overlap.</summary>
    private readonly record struct Stretch(int Cell, int Pixel, double Weight);
}
