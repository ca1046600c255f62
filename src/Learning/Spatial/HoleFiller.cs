using System.Collections.Concurrent;
using NetTopologySuite.Geometries;
using NetTopologySuite.Triangulate;

namespace StreamCarbon.Learning.Spatial;

/// <summary>
/// Fills a hole in a grid by linear barycentric interpolation, on the Delaunay triangles of the smallest square of neighbours that
/// encloses it. Nothing beyond <see cref="Reach"/> matters, so any part of a map can be filled without the rest.
/// </summary>
public sealed class HoleFiller
{
    /// <summary>In cells. The square's 121 places must each have a bit of a <see cref="UInt128"/>.</summary>
    public const int Reach = 5;

    private const int Side = (2 * Reach) + 1;

    // The weights depend only on which neighbours are known, and most holes look alike.
    private readonly ConcurrentDictionary<UInt128, Corner[]?> cornersByPattern = [];

    /// <param name="valueAt">Of the neighbour so many rows and columns away. NaN is unknown.</param>
    /// <returns>With no triangle round the hole, the mean of the nearest square that has any value. Null if none has.</returns>
    public double? Fill(Func<int, int, double> valueAt)
    {
        UInt128 pattern = 0;
        double? nearestMean = null;
        for (int ring = 1; ring <= Reach; ring++)
        {
            (int Row, int Column)[] known = [.. Ring(ring).Where(place => !double.IsNaN(valueAt(place.Row, place.Column)))];
            if (known.Length == 0)
            {
                continue;
            }

            nearestMean ??= known.Average(place => valueAt(place.Row, place.Column));
            pattern =
                known.Aggregate(pattern, (bits, place) => bits | (UInt128.One << (((place.Row + Reach) * Side) + place.Column + Reach)));
            if (cornersByPattern.GetOrAdd(pattern, Enclose) is Corner[] corners)
            {
                return corners.Sum(corner => corner.Weight * valueAt(corner.Row, corner.Column));
            }
        }

        return nearestMean;
    }

    private static IEnumerable<(int Row, int Column)> Ring(int ring) =>
        from row in Enumerable.Range(-ring, (2 * ring) + 1)
        from column in Math.Abs(row) == ring ? Enumerable.Range(-ring, (2 * ring) + 1) : [-ring, ring]
        select (row, column);

    private static Corner[]? Enclose(UInt128 pattern)
    {
        var builder = new DelaunayTriangulationBuilder();
        builder.SetSites(
        [
            .. from bit in Enumerable.Range(0, Side * Side)
               where ((pattern >> bit) & 1) == 1
               select new Coordinate((bit % Side) - Reach, (bit / Side) - Reach),
        ]);
        return builder.GetSubdivision().GetTriangleCoordinates(includeFrame: false)
            .Select(triangle => CornersOf(triangle[0], triangle[1], triangle[2]))
            .FirstOrDefault(corners => corners.All(corner => corner.Weight >= 0));
    }

    /// <summary>A corner's weight at the origin is the share of the triangle that lies opposite it.</summary>
    private static Corner[] CornersOf(Coordinate a, Coordinate b, Coordinate c)
    {
        static double Cross(Coordinate one, Coordinate other) => (one.X * other.Y) - (one.Y * other.X);
        double whole = Cross(a, b) + Cross(b, c) + Cross(c, a);
        Corner At(Coordinate corner, double opposite) => new((int)corner.Y, (int)corner.X, opposite / whole);
        return [At(a, Cross(b, c)), At(b, Cross(c, a)), At(c, Cross(a, b))];
    }

    private readonly record struct Corner(int Row, int Column, double Weight);
}
