using System.Text.Json;
using StreamCarbon.Ingest.Decoding;
using static StreamCarbon.Ingest.Decoding.GeoJsonGeometry;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>GeoJSON features as a table: a column for each property, and a geometry on each row.</summary>
internal static class GeoJsonFile
{
    /// <summary>The column for a feature's own id, where that is a number.</summary>
    public const string FeatureId = "feature_id";

    private const long MaxBytes = 512L << 20;

    public static SourceTable Open(InputFile file)
    {
        if (file.Length > MaxBytes)
        {
            throw file.Error($"GeoJSON is read whole, and the limit is {MaxBytes >> 20} MB. Split the file.");
        }

        try
        {
            using StreamReader text = file.OpenText();
            using var document = JsonDocument.Parse(text.ReadToEnd());
            return ToTable(file, Features(file, document.RootElement));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            string line = error is JsonException { LineNumber: long number } ? $"line {number + 1} is " : "";
            throw file.Error(line + MessageDecoder.NotJson(error).Cause);
        }
    }

    /// <summary>Geometries that share a name, as one.</summary>
    public static string Collect(IEnumerable<string> geometries) =>
        geometries.Count() == 1
            ? geometries.First()
            : $$"""{"type":"GeometryCollection","geometries":[{{string.Join(',', geometries)}}]}""";

    private static SourceTable ToTable(InputFile file, JsonElement[] features)
    {
        Dictionary<string, string>[] properties = Array.ConvertAll(features, PropertiesOf);
        string[] columns = [.. properties.SelectMany(feature => feature.Keys).Distinct()];
        SourceRow[] rows =
        [
            .. features.Select((feature, index) => new SourceRow(
                $"feature {index + 1}",
                Array.ConvertAll(columns, column => properties[index].GetValueOrDefault(column, "")),
                Member(feature, "geometry") is { ValueKind: JsonValueKind.Object } geometry ? JsonSerializer.Serialize(geometry) : null,
                TypeOf(feature) == "Feature" ? null : "it is not a GeoJSON Feature.")),
        ];
        return new SourceTable(file, columns, rows);
    }

    private static JsonElement[] Features(InputFile file, JsonElement root)
    {
        string system = Member(Member(Member(root, "crs"), "properties"), "name").ToString();
        if (system.Length > 0 && !((string[])["CRS84", ":4326", ":4269", ":4674", ":4258", ":4283"]).Any(system.EndsWith))
        {
            throw file.Error(
                $"its coordinates are in {Excerpt.Of(system)}, not WGS84. Convert it: ogr2ogr -t_srs EPSG:4326 out.geojson FILE");
        }

        return Member(root, "features") is { ValueKind: JsonValueKind.Array } features ? [.. features.EnumerateArray()]
            : TypeOf(root) == "Feature" ? [root]
            : throw file.Error("it is not a GeoJSON FeatureCollection or Feature.");
    }

    private static Dictionary<string, string> PropertiesOf(JsonElement feature)
    {
        var values = new Dictionary<string, string>();
        if (Member(feature, "properties") is { ValueKind: JsonValueKind.Object } properties)
        {
            foreach (JsonProperty property in properties.EnumerateObject())
            {
                values[property.Name.Trim()] = property.Value.ToString().Trim();
            }
        }

        // Exporters number features from zero in every file. As record ids, those would make one file replace another.
        if (Member(feature, "id").ToString() is { Length: > 0 } id)
        {
            values.TryAdd(id.All(char.IsAsciiDigit) ? FeatureId : "id", id);
        }

        return values;
    }
}
