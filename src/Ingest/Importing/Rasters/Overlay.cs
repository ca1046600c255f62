using StreamCarbon.Contracts.Geography;
using StreamCarbon.Ingest.Importing.Projections;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>Takes the part of one or more pixels of one value that lies in a cell.</summary>
internal delegate void ShareSink(Cell cell, double value, double areaHa);

/// <summary>How a raster's pixels lie on some windows of a grid, by the area that they share.</summary>
internal abstract class Overlay
{
    /// <summary>Less than this share of a pixel or cell is rounding in the file's origin, and no overlap.</summary>
    public const double Sliver = 1e-6;

    /// <summary>A raster may run from 0 to 360, or past the antimeridian.</summary>
    protected static readonly int[] Turns = [-360, 0, 360];

    /// <summary>The rows and columns of pixels that may touch the windows.</summary>
    public CellWindow Pixels { get; protected init; }

    public static Overlay Of(Placement placement, Grid grid, IReadOnlyList<CellWindow> windows) =>
        placement.Projection == Projection.Degrees
            ? new AlignedOverlay(placement, grid, windows)
            : new WarpedOverlay(placement, grid, windows);

    /// <param name="values">Of the row's pixels within <see cref="Pixels"/>. NaN is passed over.</param>
    public abstract void Share(int y, ReadOnlySpan<double> values, ShareSink sink);

    /// <summary>The rows of cells that the pixels from this row on may touch.</summary>
    public abstract (int First, int Last) RowsFrom(int y);
}
