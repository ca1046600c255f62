using System.Runtime.InteropServices;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>Brings a raster's pixels onto a project's cells or subcells. Only the strip that is being read is in memory.</summary>
internal sealed class Resampler
{
    private readonly Reading reading;
    private readonly Placement placement;
    private readonly int stripRows;
    private readonly int tileColumns;

    /// <exception cref="InputException">The raster lies outside the project.</exception>
    public Resampler(Reading reading, Placement placement, bool toSubcells = false)
        : this(reading, placement, reading.Region.Windows, toSubcells)
    {
        if (Overlay.Pixels.IsEmpty)
        {
            throw Outside();
        }
    }

    /// <param name="windows">Of cells, all in the same rows.</param>
    public Resampler(Reading reading, Placement placement, IEnumerable<CellWindow> windows, bool toSubcells)
    {
        (this.reading, this.placement) = (reading, placement);
        Region region = reading.Region;
        int factor = toSubcells ? region.SubcellsPerSide : 1;
        (stripRows, tileColumns) = (toSubcells ? factor : region.TileCells, region.TileCells * factor);
        Overlay = Overlay.Of(placement, region.Grid.Refine(factor), [.. windows.Select(window => window.Refine(factor))]);
    }

    public Overlay Overlay { get; }

    /// <summary>The area-weighted mean of each cell that has a valid pixel, a tile after another.</summary>
    public IEnumerable<(Cell Cell, double Value)> Means(RowReader read) =>
        Sums(read, byValue: false).Select(entry => (entry.Key.Cell, entry.Sum.Mean));

    /// <summary>The class that covers the most of each cell, and the lowest on a tie.</summary>
    public IEnumerable<(Cell Cell, double Value)> Majorities(RowReader read) =>
        from cell in Areas(read)
        let nearlyMost = cell.Areas.Max(part => part.AreaHa) * (1 - Overlay.Sliver)
        select (cell.Cell, cell.Areas.Find(part => part.AreaHa >= nearlyMost).Value);

    /// <summary>The area that each value covers in each cell, with the values in order.</summary>
    public IEnumerable<(Cell Cell, List<(double Value, double AreaHa)> Areas)> Areas(RowReader read)
    {
        (Cell Cell, List<(double, double)>? Areas) open = default;
        foreach ((Key key, Sum sum) in Sums(read, byValue: true))
        {
            if (open.Areas is not null && key.Cell != open.Cell)
            {
                yield return open!;
                open = default;
            }

            open = (key.Cell, open.Areas ?? []);
            open.Areas.Add((key.Value, sum.AreaHa));
        }

        if (open.Areas is not null)
        {
            yield return open!;
        }
    }

    private InputException Outside()
    {
        (double west, double south, double east, double north) = placement.Extent;
        return reading.File.Error(
            FormattableString.Invariant($"it covers {west:0.###},{south:0.###},{east:0.###},{north:0.###}, outside the project's box."));
    }

    private IEnumerable<(Key Key, Sum Sum)> Sums(RowReader read, bool byValue)
    {
        var strips = new SortedDictionary<int, Dictionary<Key, Sum>>();
        (int Index, Dictionary<Key, Sum> Sums) strip = (-1, []);
        void Add(Cell cell, double value, double areaHa)
        {
            if (cell.Row / stripRows is int index && index != strip.Index)
            {
                strip = (index, strips.TryGetValue(index, out Dictionary<Key, Sum>? sums) ? sums : strips[index] = []);
            }

            var key = new Key(cell.Column / tileColumns, cell.Row, cell.Column, byValue ? value : 0);
            CollectionsMarshal.GetValueRefOrAddDefault(strip.Sums, key, out _).Add(value, areaHa);
        }

        CellWindow pixels = Overlay.Pixels;
        double[] values = new double[pixels.Columns];
        for (int y = pixels.FirstRow; y < pixels.EndRow; y++)
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            read(y, pixels.FirstColumn, values);
            Overlay.Share(y, values, Add);
            (int first, int last) = y + 1 < pixels.EndRow ? Overlay.RowsFrom(y + 1) : (int.MaxValue, int.MaxValue);
            foreach (int index in strips.Keys.Where(index => index < first / stripRows || index > last / stripRows).ToArray())
            {
                (Key[] keys, Sum[] sums) = ([.. strips[index].Keys], [.. strips[index].Values]);
                strips.Remove(index);
                Array.Sort(keys, sums);
                for (int entry = 0; entry < keys.Length; entry++)
                {
                    yield return (keys[entry], sums[entry]);
                }
            }
        }
    }

    private readonly record struct Key(int Tile, int Row, int Column, double Value) : IComparable<Key>
    {
        public Cell Cell => new(Row, Column);

        public int CompareTo(Key other) => (Tile, Row, Column, Value).CompareTo((other.Tile, other.Row, other.Column, other.Value));
    }

    private record struct Sum(double AreaHa, double Mean)
    {
        /// <summary>A running mean gives equal pixels their exact value, so a fraction of 1 never comes out a bit above it.</summary>
        public void Add(double value, double areaHa)
        {
            AreaHa += areaHa;
            Mean += (value - Mean) * (areaHa / AreaHa);
        }
    }
}
