using StreamCarbon.Contracts.Geography;
using StreamCarbon.Ingest.Importing.Projections;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>Evenly spaced pixels along one axis. The step is negative where they run south or west.</summary>
internal readonly record struct PixelAxis(double Origin, double Step, int Count)
{
    /// <summary>Far more than any published map has. A damaged header can claim billions.</summary>
    public const int MaxCount = 2_000_000;

    public double At(double pixel) => Origin + (pixel * Step);
}

/// <summary>Where a raster's pixels lie.</summary>
internal sealed record Placement(PixelAxis X, PixelAxis Y, Projection Projection)
{
    /// <summary>Round its corners, in degrees.</summary>
    public Box Extent => Around(0, X.Count, 0, Y.Count);

    /// <summary>Whether degrees could be meant. A global raster may overhang the pole or the antimeridian by a pixel.</summary>
    public bool IsPlausible => Projection == Projection.Degrees ? Spans(X, 360) && Spans(Y, 90) : Spans(X, 1e8) && Spans(Y, 1e8);

    /// <summary>Whole numbers are the corners of pixels.</summary>
    public Vertex At(double x, double y) => Projection.ToDegrees(X.At(x), Y.At(y));

    public Box Around(int firstX, int endX, int firstY, int endY)
    {
        Vertex[] corners = [At(firstX, firstY), At(endX, firstY), At(firstX, endY), At(endX, endY)];
        return Bounds(corners);
    }

    public static Box Bounds(ReadOnlySpan<Vertex> corners)
    {
        var box = new Box(corners[0].Lon, corners[0].Lat, corners[0].Lon, corners[0].Lat);
        foreach ((double lon, double lat) in corners)
        {
            box = new Box(Math.Min(box.West, lon), Math.Min(box.South, lat), Math.Max(box.East, lon), Math.Max(box.North, lat));
        }

        return box;
    }

    /// <summary>On the ellipsoid. A sinusoidal pixel has the area that its grid gives it, which is how MODIS products are summed.</summary>
    public double PixelHa(double squareDegrees, double lat)
    {
        const double Thin = 1e-3;
        double south = Math.Min(lat - (Thin / 2), 90 - Thin);
        return Projection is Sinusoidal
            ? Math.Abs(X.Step * Y.Step) / 10_000
            : Ellipsoid.RectangleHa(south, south + Thin, squareDegrees / Thin);
    }

    private static bool Spans(PixelAxis axis, double limit) => Math.Abs(axis.Step) > 0 && Math.Abs(axis.Step) <= 2 * limit
        && Math.Max(Math.Abs(axis.Origin), Math.Abs(axis.At(axis.Count))) <= limit + Math.Abs(axis.Step);
}

/// <summary>The time that a band stands for.</summary>
/// <param name="Year">Null for a static layer, or a month of a climatology.</param>
internal readonly record struct BandTime(int? Year, int? Month = null);

/// <summary>What turns a band's stored numbers into values. No-data values and the valid range are compared as they are stored.</summary>
internal sealed record BandInfo(double Scale, double Offset, double[] NoData)
{
    public string? Description { get; init; }

    public BandTime? Time { get; init; }

    public (double Min, double Max) Valid { get; init; } = (double.MinValue, double.MaxValue);
}

/// <summary>Fills a stretch of one row of pixels, with NaN for no data.</summary>
internal delegate void RowReader(int y, int firstX, Span<double> values);

/// <summary>Bands of pixels, which are read a row at a time so that no file need fit in memory.</summary>
internal abstract class Raster
{
    public abstract Placement Placement { get; }

    public abstract IReadOnlyList<BandInfo> Bands { get; }

    protected abstract bool HasSinglePrecision { get; }

    public RowReader Band(int band, IEnumerable<double> extraNoData, double factor = 1)
    {
        BandInfo info = Bands[band];
        double[] noData = [.. info.NoData.Concat(extraNoData).Select(value => HasSinglePrecision ? (float)value : value)];
        (double min, double max, double scale, double offset) = (info.Valid.Min, info.Valid.Max, factor * info.Scale, factor * info.Offset);
        return (y, firstX, values) =>
        {
            ReadStored(band, y, firstX, values);
            foreach (double missing in noData)
            {
                foreach (ref double value in values)
                {
                    value = value == missing ? double.NaN : value;
                }
            }

            foreach (ref double value in values)
            {
                value = value >= min && value <= max ? (value * scale) + offset : double.NaN;
            }
        };
    }

    protected abstract void ReadStored(int band, int y, int firstX, Span<double> values);
}
