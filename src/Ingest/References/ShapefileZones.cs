using System.Globalization;
using System.Text.Json;
using NetTopologySuite.Features;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.IO.Esri;
using NetTopologySuite.IO.Esri.Shapefiles.Readers;
using StreamCarbon.Contracts;

namespace StreamCarbon.Ingest.References;

/// <summary>A shapefile is several files. As GeoJSON it is one, which a commit can name by its hash.</summary>
internal static class ShapefileZones
{
    public static byte[] ToGeoJson(string path)
    {
        string projection = Path.ChangeExtension(path, ".prj");
        if (File.Exists(projection) && File.ReadAllText(projection).TrimStart().StartsWith("PROJ", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"{path} is projected, and zones are in degrees. Convert it: ogr2ogr -t_srs EPSG:4326 zones.geojson FILE");
        }

        try
        {
            // Invalid rings are repaired later, in the same way as those of GeoJSON.
            var options = new ShapefileReaderOptions { GeometryBuilderMode = GeometryBuilderMode.IgnoreInvalidShapes };
            return JsonSerializer.SerializeToUtf8Bytes(new { type = "FeatureCollection", features = Shapefile.ReadAllFeatures(path, options).Select(Describe) });
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new InputException($"{path} cannot be read as a shapefile, with its .dbf beside it: {error.Message}", error);
        }
    }

    private static object Describe(Feature feature) => new
    {
        type = "Feature",
        properties = feature.Attributes.GetNames().ToDictionary(name => name, name => Convert.ToString(feature.Attributes[name], CultureInfo.InvariantCulture)),
        geometry = feature.Geometry is not { IsEmpty: false } ? null : new
        {
            type = feature.Geometry is IPolygonal ? "MultiPolygon" : feature.Geometry.GeometryType,
            coordinates =
                from Polygon polygon in PolygonExtracter.GetPolygons(feature.Geometry)
                select polygon.Holes.Prepend(polygon.Shell).Select(ring => ring.Coordinates.Select(corner => new[] { corner.X, corner.Y })),
        },
    };
}
