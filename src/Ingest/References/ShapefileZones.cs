using System.Globalization;
using System.Text;
using System.Text.Json;
using NetTopologySuite.Algorithm;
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
            throw new InputException(
                $"{path} is projected, and zones are in degrees. Convert it: ogr2ogr -t_srs EPSG:4326 zones.geojson FILE");
        }

        try
        {
            // Invalid rings are repaired later, in the same way as those of GeoJSON.
            var options = new ShapefileReaderOptions
            {
                GeometryBuilderMode = GeometryBuilderMode.IgnoreInvalidShapes,
                Encoding = DeclaredEncoding(path),
            };
            return JsonSerializer.SerializeToUtf8Bytes(
                new { type = "FeatureCollection", features = Shapefile.ReadAllFeatures(path, options).Select(Describe) });
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new InputException($"{path} cannot be read as a shapefile, with its .dbf beside it: {error.Message}", error);
        }
    }

    private static object Describe(Feature feature) => new
    {
        type = "Feature",
        properties = feature.Attributes.GetNames()
            .ToDictionary(name => name, name => Convert.ToString(feature.Attributes[name], CultureInfo.InvariantCulture)),
        geometry = feature.Geometry is not { IsEmpty: false } ? null : new
        {
            type = feature.Geometry is IPolygonal ? "MultiPolygon" : feature.Geometry.GeometryType,
            coordinates = Polygons(feature.Geometry)
                .Select(rings => rings.Select(ring => ring.Coordinates.Select(corner => new[] { corner.X, corner.Y }))),
        },
    };

    /// <summary>
    /// The reader gives a hole to the shell before it, but the format puts rings in any order. So each goes to the least shell
    /// round it.
    /// </summary>
    private static IEnumerable<IEnumerable<LinearRing>> Polygons(Geometry geometry)
    {
        Polygon[] parts = [.. PolygonExtracter.GetPolygons(geometry).Cast<Polygon>()];
        LinearRing[] shells = [.. parts.Select(part => part.Shell).OrderBy(shell => Area.OfRing(shell.Coordinates))];
        bool Surrounds(LinearRing shell, LinearRing hole) =>
            shell.EnvelopeInternal.Covers(hole.EnvelopeInternal)
                && hole.Coordinates.Take(3).All(corner => PointLocation.IsInRing(corner, shell.Coordinates));

        ILookup<int, LinearRing> holes = parts
            .SelectMany(part => part.Holes, (part, hole) => (part.Shell, Hole: hole))
            .ToLookup(
                ring => Array.IndexOf(shells, Array.Find(shells, shell => Surrounds(shell, ring.Hole)) ?? ring.Shell), ring => ring.Hole);
        return shells.Select((shell, index) => holes[index].Prepend(shell));
    }

    /// <summary>From the .cpg file, or else from the language byte of the .dbf, where that says Western European.</summary>
    private static Encoding? DeclaredEncoding(string path)
    {
        const int LanguageByte = 29;
        string codePage = Path.ChangeExtension(path, ".cpg");
        if (File.Exists(codePage))
        {
            string name = File.ReadAllText(codePage).Trim();
            return int.TryParse(name, CultureInfo.InvariantCulture, out int number)
                ? CodePagesEncodingProvider.Instance.GetEncoding(number)
                : CodePagesEncodingProvider.Instance.GetEncoding(name);
        }

        using FileStream table = File.OpenRead(Path.ChangeExtension(path, ".dbf"));
        table.Position = LanguageByte;
        return table.ReadByte() is 0x03 or 0x57 ? CodePagesEncodingProvider.Instance.GetEncoding(1252) : null;
    }
}
