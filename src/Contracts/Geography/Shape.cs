namespace StreamCarbon.Contracts.Geography;

/// <summary>A corner of a <see cref="Shape"/>, in degrees.</summary>
public readonly record struct Vertex(double Lon, double Lat);

/// <summary>
/// One or more valid polygons, as closed rings: shells run anticlockwise and holes clockwise.
/// Edges are straight in longitude and latitude, as in GeoJSON.
/// </summary>
public sealed class Shape(IReadOnlyList<Vertex[]> rings)
{
    public IReadOnlyList<Vertex[]> Rings { get; } = rings;

    public Box Bounds { get; } = new(
        rings.Min(ring => ring.Min(vertex => vertex.Lon)),
        rings.Min(ring => ring.Min(vertex => vertex.Lat)),
        rings.Max(ring => ring.Max(vertex => vertex.Lon)),
        rings.Max(ring => ring.Max(vertex => vertex.Lat)));

    public static Shape Rectangles(params IEnumerable<Box> boxes) => new([.. boxes.Select(RingOf)]);

    /// <summary>The area on the ellipsoid, by Green's theorem in equal-area coordinates.</summary>
    public double AreaHa()
    {
        double baseline = Ellipsoid.StripHa(Bounds.South);
        double area = 0;
        foreach (Vertex[] ring in Rings)
        {
            for (int index = 1; index < ring.Length; index++)
            {
                Vertex from = ring[index - 1];
                Vertex to = ring[index];
                area += (from.Lon - to.Lon) * (Ellipsoid.MeanStripHa(from.Lat, to.Lat) - baseline);
            }
        }

        return area;
    }

    private static Vertex[] RingOf(Box box) =>
        [new(box.West, box.South), new(box.East, box.South), new(box.East, box.North), new(box.West, box.North), new(box.West, box.South)];
}
