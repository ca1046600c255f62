using System.Text.Json;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Projections;
using StreamCarbon.Ingest.Importing.Tables;
using static StreamCarbon.Ingest.Decoding.GeoJsonGeometry;

namespace StreamCarbon.Ingest.Importing.Features;

/// <summary>GeoJSON features as a table: a column for each property, and a geometry on each row.</summary>
internal static class GeoJsonFile
{
    private const long MaxBytes = 512L << 20;

    public static SourceTable Open(InputFile file, TableOptions options)
    {
        if (file.Length > MaxBytes)
        {
            throw file.Error(
                $"GeoJSON is read whole, and the limit is {MaxBytes >> 20} MB. Convert it: ogr2ogr out.gpkg {file.InGdal}");
        }

        try
        {
            using StreamReader text = file.OpenText(options.TextEncoding);
            using var document = JsonDocument.Parse(text.ReadToEnd());
            return ToTable(file, document.RootElement, options);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            string line = error is JsonException { LineNumber: long number } ? $"line {number + 1} is " : "";
            throw file.Error(line + MessageDecoder.NotJson(error).Cause);
        }
    }

    /// <summary>The features of any table, as one file of GeoJSON.</summary>
    public static byte[] Write(SourceTable table) => JsonSerializer.SerializeToUtf8Bytes(new
    {
        type = "FeatureCollection",
        features = table.Rows.Select(row => new
        {
            type = "Feature",
            properties = table.Columns.Zip(row.Values).DistinctBy(property => property.First).ToDictionary(),
            geometry = JsonSerializer.Deserialize<JsonElement>(row.Geometry ?? "null"),
        }),
    });

    private static SourceTable ToTable(InputFile file, JsonElement root, TableOptions options)
    {
        JsonElement[] features = Member(root, "features") is { ValueKind: JsonValueKind.Array } list ? [.. list.EnumerateArray()]
            : TypeOf(root) == "Feature" ? [root]
            : throw file.Error("it is not a GeoJSON FeatureCollection or Feature.");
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
        return Member(Member(Member(root, "crs"), "properties"), "name").ToString() is { Length: > 0 } system
            ? FeatureTable.Of(file, columns, rows, options, system, EpsgCodes.Find(system))
            : FeatureTable.Of(file, columns, rows, options, system: null, stated: null);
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
            values.TryAdd(id.All(char.IsAsciiDigit) ? FeatureTable.FeatureId : "id", id);
        }

        return values;
    }
}
