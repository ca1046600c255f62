using System.Text.Json;
using System.Text.Json.Nodes;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using StreamCarbon.Ingest.Importing.Projections;

namespace StreamCarbon.Ingest.Importing.Features;

/// <summary>Writes geometries as GeoJSON. Nothing is checked or repaired here: the decoder does that, for every source alike.</summary>
internal static class GeometryText
{
    /// <returns>Null for no geometry.</returns>
    public static string? Of(Geometry? geometry) => geometry switch
    {
        null or { IsEmpty: true } => null,
        IPuntal when geometry.NumPoints == 1 =>
            JsonSerializer.Serialize(new { type = "Point", coordinates = Position(geometry.Coordinate) }),
        { Dimension: Dimension.Surface } =>
            Of(PolygonExtracter.GetPolygons(geometry).Cast<Polygon>().Select(polygon => polygon.Holes.Prepend(polygon.Shell))),
        _ => JsonSerializer.Serialize(new { type = geometry.GeometryType }),
    };

    /// <param name="polygons">Each is a shell, and then its holes.</param>
    public static string Of(IEnumerable<IEnumerable<LinearRing>> polygons) => JsonSerializer.Serialize(new
    {
        type = "MultiPolygon",
        coordinates = polygons.Select(rings => rings.Select(ring => ring.Coordinates.Select(Position))),
    });

    /// <summary>Geometries that share a name, as one.</summary>
    public static string Collect(IEnumerable<string> geometries) =>
        geometries.Count() == 1
            ? geometries.First()
            : $$"""{"type":"GeometryCollection","geometries":[{{string.Join(',', geometries)}}]}""";

    public static string? InDegrees(string? geometry, Projection projection)
    {
        if (geometry is null || projection == Projection.Degrees)
        {
            return geometry;
        }

        JsonNode root = JsonNode.Parse(geometry)!;
        foreach ((JsonNode position, double x, double y) in Positions(root).ToArray())
        {
            if (projection.ToDegrees(x, y) is var place && double.IsFinite(place.Lon + place.Lat))
            {
                (position[0], position[1]) = (Math.IEEERemainder(place.Lon, 360), place.Lat);
            }
        }

        return root.ToJsonString();
    }

    /// <summary>Whether every coordinate is too large to be a slip in degrees.</summary>
    public static bool IsInMetres(string? geometry) =>
        Positions(JsonNode.Parse(geometry ?? "null")).ToArray() is [_, ..] all
        && all.All(position => Math.Max(Math.Abs(position.X), Math.Abs(position.Y)) > Projection.SurelyMetres);

    private static double[] Position(Coordinate corner) => [corner.X, corner.Y];

    private static IEnumerable<(JsonNode Node, double X, double Y)> Positions(JsonNode? node) => node switch
    {
        JsonArray and [JsonValue first, JsonValue second, ..] when first.TryGetValue(out double x) && second.TryGetValue(out double y) =>
            [(node, x, y)],
        JsonArray parts => parts.SelectMany(Positions),
        JsonObject geometry => Positions(geometry["coordinates"]).Concat(Positions(geometry["geometries"])),
        _ => [],
    };
}
