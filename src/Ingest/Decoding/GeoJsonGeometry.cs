using System.Text.Json;
using NetTopologySuite.Geometries;
using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Ingest.Decoding;

/// <summary>Exactly one of a point, a shape, and the reason that there is neither.</summary>
internal readonly record struct ParsedGeometry(Vertex? Point = null, Shape? Shape = null, string? Fault = null);

/// <summary>Reads a GeoJSON geometry, with a cause for each way it can be wrong and a limit on its size.</summary>
internal sealed class GeoJsonGeometry(int maxVertices)
{
    private int vertices;
    private string? fault;

    public static ParsedGeometry Parse(JsonElement geometry, int maxVertices = MessageLimits.MaxVertices)
    {
        var reader = new GeoJsonGeometry(maxVertices);
        if (TypeOf(geometry) == "Point")
        {
            Coordinate point = reader.Position(Member(geometry, "coordinates"));
            return reader.fault is null ? new(Point: new Vertex(point.X, point.Y)) : new(Fault: reader.fault);
        }

        Polygon[] polygons = reader.Polygons(geometry);
        return reader.fault is null ? PolygonRepair.ToShape(polygons) : new(Fault: reader.fault);
    }

    public static string? TypeOf(JsonElement json) =>
        Member(json, "type") is { ValueKind: JsonValueKind.String } type ? type.GetString() : null;

    /// <returns>An undefined element, if there is no such member.</returns>
    public static JsonElement Member(JsonElement json, string name) =>
        json.ValueKind == JsonValueKind.Object && json.TryGetProperty(name, out JsonElement member) ? member : default;

    private Polygon[] Polygons(JsonElement geometry) => TypeOf(geometry) switch
    {
        "Polygon" => [Polygon(Member(geometry, "coordinates"))],
        "MultiPolygon" => Each(Member(geometry, "coordinates"), Polygon),
        "GeometryCollection" => [.. Each(Member(geometry, "geometries"), Polygons).SelectMany(polygons => polygons)],
        null => Fail<Polygon[]>("a GeoJSON object with a type and coordinates is required.", []),
        string other => Fail<Polygon[]>($"a {Excerpt.Of(other)} has no area. Give a Polygon, a MultiPolygon, or a Point with area_ha.", []),
    };

    private Polygon Polygon(JsonElement rings) =>
        Each(rings, Ring) is [LinearRing shell, .. LinearRing[] holes] && fault is null
            ? new Polygon(shell, holes)
            : NetTopologySuite.Geometries.Polygon.Empty;

    private LinearRing Ring(JsonElement positions)
    {
        Coordinate[] ring = Each(positions, Position);
        if (ring.Length > 0 && !ring[0].Equals2D(ring[^1]))
        {
            ring = [.. ring, ring[0]];
        }

        if (ring.Length < 4)
        {
            return Fail("a ring needs at least three corners.", new LinearRing([]));
        }

        // Read literally, such an edge goes the long way round the globe, which is seldom what was meant.
        bool jumps = ring.Zip(ring.Skip(1), (from, to) => Math.Abs(from.X - to.X)).Any(width => width is > 180 and < 360);
        return jumps
            ? Fail("an edge spans more than 180 degrees. Split the polygon at the antimeridian, as RFC 7946 asks.", new LinearRing([]))
            : new LinearRing(ring);
    }

    private Coordinate Position(JsonElement position)
    {
        if (++vertices > maxVertices)
        {
            return Fail($"it has more than {maxVertices} vertices. Simplify or split it.", new Coordinate());
        }

        if (position.ValueKind != JsonValueKind.Array || position.GetArrayLength() < 2
            || position[0].ValueKind != JsonValueKind.Number || position[1].ValueKind != JsonValueKind.Number)
        {
            return Fail("a position must be [lon, lat].", new Coordinate());
        }

        // Published boundaries often overshoot the antimeridian by a rounding error.
        const double Rounding = 1e-6;
        return position[0].TryGetDouble(out double lon) && position[1].TryGetDouble(out double lat)
            && Math.Abs(lon) <= 180 + Rounding && Math.Abs(lat) <= 90 + Rounding
            ? new Coordinate(Math.Clamp(lon, -180, 180), Math.Clamp(lat, -90, 90))
            : Fail($"{FieldReader.Show(position)} is not [lon, lat] in degrees. Are they swapped, or in metres?", new Coordinate());
    }

    private T[] Each<T>(JsonElement array, Func<JsonElement, T> read) => array.ValueKind == JsonValueKind.Array
        ? [.. array.EnumerateArray().TakeWhile(_ => fault is null).Select(read)]
        : Fail<T[]>("its coordinates are not nested as its type requires.", []);

    private T Fail<T>(string cause, T standIn)
    {
        fault ??= cause;
        return standIn;
    }
}
