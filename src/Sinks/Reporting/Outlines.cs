using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Sinks.Reporting;

/// <summary>The zones' rings, thinned to what a map can show.</summary>
internal static class Outlines
{
    private const int MaxVertices = 120_000;

    /// <param name="step">The side of the map's blocks, in degrees.</param>
    /// <returns>For each zone, its rings as longitude, latitude, longitude and so on.</returns>
    public static Dictionary<string, double[][]> Of(IReadOnlyDictionary<string, Shape> zones, double step)
    {
        for (double tolerance = step / 4; ; tolerance *= 2)
        {
            int digits = Math.Clamp(1 - (int)Math.Floor(Math.Log10(tolerance)), 0, 6);
            var outlines = zones.ToDictionary(
                zone => zone.Key, zone =>
                    zone.Value.Rings.Select(ring => Thin(ring, tolerance, digits)).Where(ring => ring.Length > 4).ToArray());
            if (outlines.Values.Sum(rings => rings.Sum(ring => ring.Length / 2)) <= MaxVertices)
            {
                return outlines;
            }
        }
    }

    private static double[] Thin(Vertex[] ring, double tolerance, int digits)
    {
        List<Vertex> kept = [ring[0]];
        foreach (Vertex vertex in
            ring[1..^1].Where(vertex => double.Hypot(vertex.Lon - kept[^1].Lon, vertex.Lat - kept[^1].Lat) >= tolerance))
        {
            kept.Add(vertex);
        }

        return [.. kept.Append(ring[0]).SelectMany(vertex => (double[])[Math.Round(vertex.Lon, digits), Math.Round(vertex.Lat, digits)])];
    }
}
