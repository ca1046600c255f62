using System.Runtime.InteropServices;
using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>Brings a raster's pixels onto a region's cells, weighted by the area that they share on the ellipsoid.</summary>
internal sealed class Resampler
{
    /// <summary>Less than this share of a pixel or cell is rounding in the file's origin, and no overlap.</summary>
    private const double Sliver = 1e-6;

    private readonly Region region;
    private readonly Share[] columns;
    private readonly Share[] rows;

    public Resampler(PixelAxis lon, PixelAxis lat, Region region)
    {
        this.region = region;
        Grid grid = region.Grid;

        // A raster may run from 0 to 360, or past the antimeridian.
        columns =
        [
            .. from window in region.Windows
               from column in Enumerable.Range(window.FirstColumn, window.Columns)
               from turn in (int[])[-360, 0, 360]
               from part in Overlaps(lon, grid.West(column) + turn, grid.West(column + 1) + turn)
               select new Share(column, part.Pixel, part.High - part.Low),
        ];
        rows =
        [
            .. from row in Enumerable.Range(region.Windows[0].FirstRow, region.Windows[0].Rows)
               from part in Overlaps(lat, grid.South(row), grid.South(row + 1))
               orderby part.Pixel
               select new Share(row, part.Pixel, Ellipsoid.RectangleHa(part.Low, part.High, 1)),
        ];
    }

    public bool IsEmpty => columns.Length == 0 || rows.Length == 0;

    /// <summary>The cells with any valid pixel, a tile after another. One row of tiles is in memory at a time.</summary>
    /// <param name="pixel">The value at x and y; NaN for no data.</param>
    /// <param name="byMajority">Gives the class that covers the most area, the lowest on a tie, instead of the mean.</param>
    public IEnumerable<(Cell Cell, double Value)> Resample(Func<int, int, double> pixel, bool byMajority)
    {
        foreach (IGrouping<int, Share> tileRow in rows.GroupBy(row => row.Cell / region.TileCells))
        {
            var cells = new Dictionary<Cell, Accumulator>();
            foreach (Share row in tileRow)
            {
                foreach (Share column in columns)
                {
                    if (pixel(column.Pixel, row.Pixel) is var value && double.IsFinite(value))
                    {
                        ref Accumulator cell =
                            ref CollectionsMarshal.GetValueRefOrAddDefault(cells, new Cell(row.Cell, column.Cell), out _);
                        cell.Add(value, row.Weight * column.Weight, byMajority);
                    }
                }
            }

            foreach (Cell cell in cells.Keys.OrderBy(cell => (cell.Column / region.TileCells, cell.Row, cell.Column)))
            {
                yield return (cell, cells[cell].Result);
            }
        }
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
            double edge = axis.Origin + (pixel * axis.Step);
            double from = Math.Max(low, Math.Min(edge, edge + axis.Step));
            double to = Math.Min(high, Math.Max(edge, edge + axis.Step));
            if (to - from > Sliver * Math.Min(high - low, Math.Abs(axis.Step)))
            {
                yield return (pixel, from, to);
            }
        }
    }

    /// <summary>A row or column of cells, one of pixels, and how much they overlap.</summary>
    private readonly record struct Share(int Cell, int Pixel, double Weight);

    private struct Accumulator
    {
        private double weight;
        private double mean;
        private Dictionary<double, double>? classes;

        public readonly double Result
        {
            get
            {
                double nearlyMost = (classes?.Values.Max() ?? 0) * (1 - Sliver);
                return classes?.Where(entry => entry.Value >= nearlyMost).Min(entry => entry.Key) ?? mean;
            }
        }

        public void Add(double value, double areaHa, bool byMajority)
        {
            if (byMajority)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(classes ??= [], value, out _) += areaHa;
                return;
            }

            // A running mean gives equal pixels their exact value, so a fraction of 1 never comes out a bit above it.
            weight += areaHa;
            mean += (value - mean) * (areaHa / weight);
        }
    }
}
