using System.Text.Json;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Features;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.References;

public static class ZonesFile
{
    /// <summary>The shape of each zone, by name. Any feature that cannot be used is an error, since its area would go missing.</summary>
    public static Dictionary<string, Shape> Read(ZoneSettings settings)
    {
        if (!settings.File.IsSet)
        {
            return [];
        }

        using var file = InputFile.Open(settings.File.Content, settings.File.Path);
        SourceTable features = TableFile.OpenFeatures(file, new TableOptions());
        int name = features.Rows.Any() ? features.Require(settings.NameField, "zones.name_field") : throw file.Error("it has no features.");
        foreach (SourceRow feature in features.Rows)
        {
            string? fault = feature.Fault ?? (feature.Geometry, feature.Values[name]) switch
            {
                (null, _) => "it has no geometry.",
                (_, "") => $"it has no {settings.NameField}.",
                (_, ZoneTotals.All) => $"the name \"{ZoneTotals.All}\" is kept for the whole project.",
                (_, string text) when InputFile.IsMisdecoded(text) => "its name is not UTF-8 text.",
                _ => null,
            };
            if (fault is not null)
            {
                throw file.Error($"{feature.Place}: {fault}");
            }
        }

        return features.Rows.GroupBy(feature => feature.Values[name].Normalize()).ToDictionary(zone => zone.Key, zone =>
        {
            using var geometry = JsonDocument.Parse(GeometryText.Collect(zone.Select(feature => feature.Geometry!)));
            ParsedGeometry parsed = GeoJsonGeometry.Parse(geometry.RootElement, maxVertices: int.MaxValue);
            return parsed.Shape ?? throw file.Error($"zone {Excerpt.Quoted(zone.Key)}: {parsed.Fault ?? "a point has no area."}");
        });
    }
}
