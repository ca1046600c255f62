using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Noding;
using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Ingest.Decoding;

/// <summary>Makes polygons valid. Both lobes of a bow tie are kept, and parts that overlap count once.</summary>
internal static class PolygonRepair
{
    public static ParsedGeometry ToShape(Polygon[] polygons)
    {
        Geometry geometry = new MultiPolygon(polygons);
        if (!geometry.IsValid)
        {
            if (CrossingCounter.ExceedsLimit(geometry))
            {
                return new(Fault: $"it crosses itself more than {MessageLimits.MaxSelfIntersections} times, which is past repair.");
            }

            try
            {
                geometry = GeometryFixer.Fix(geometry);
            }
            catch (TopologyException error)
            {
                return new(Fault: $"it cannot be repaired: {error.Message}");
            }
        }

        Vertex[][] rings =
            [.. PolygonExtracter.GetPolygons(geometry).Cast<Polygon>().Where(polygon => !polygon.IsEmpty).SelectMany(RingsOf)];
        return rings.Length > 0 && new Shape(rings) is var shape && shape.AreaHa() > 0
            ? new(Shape: shape)
            : new(Fault: "it encloses no area.");
    }

    private static IEnumerable<Vertex[]> RingsOf(Polygon polygon) =>
        [Wind(polygon.Shell, anticlockwise: true), .. polygon.Holes.Select(hole => Wind(hole, anticlockwise: false))];

    private static Vertex[] Wind(LinearRing ring, bool anticlockwise)
    {
        IEnumerable<Vertex> vertices = ring.Coordinates.Select(corner => new Vertex(corner.X, corner.Y));
        return [.. ring.IsCCW == anticlockwise ? vertices : vertices.Reverse()];
    }

    /// <summary>Repair costs more with every crossing, and a scribble has millions. Counting them can stop early.</summary>
    private sealed class CrossingCounter : ISegmentIntersector
    {
        private readonly RobustLineIntersector intersector = new();
        private int crossings;

        public bool IsDone => crossings > MessageLimits.MaxSelfIntersections;

        public static bool ExceedsLimit(Geometry geometry)
        {
            var counter = new CrossingCounter();
            new MCIndexNoder(counter).ComputeNodes(SegmentStringUtil.ExtractNodedSegmentStrings(geometry));
            return counter.IsDone;
        }

        public void ProcessIntersections(ISegmentString first, int firstIndex, ISegmentString second, int secondIndex)
        {
            intersector.ComputeIntersection(
                first.Coordinates[firstIndex], first.Coordinates[firstIndex + 1],
                second.Coordinates[secondIndex], second.Coordinates[secondIndex + 1]);
            crossings += intersector.HasIntersection && intersector.IsInteriorIntersection() ? 1 : 0;
        }
    }
}
