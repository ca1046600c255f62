using System.Text;
using System.Text.Json;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Tests.Harness;

/// <summary>A message as a producer would send it.</summary>
internal sealed record Wire(Topic Topic, string Key, string? Json)
{
    public Message Message => new(Encoding.UTF8.GetBytes(Key), Json is null ? null : Encoding.UTF8.GetBytes(Json));

    public static Wire Of(Topic topic, string key, object record) => new(topic, key, JsonSerializer.Serialize(record));

    public static Wire Plot(string id, double lat, double lon, int year, double agb, int revision = 0) =>
        Of(Topic.Plots, id, new { id, lat, lon, year, agb_mg_ha = agb, revision });

    public static Wire Footprint(string id, double lat, double lon, int year, double agb) =>
        Of(Topic.Footprints, id, new { id, lat, lon, year, agb_mg_ha = agb });

    public static Wire Loss(string id, double lat, double lon, int year, double hectares, string kind = "clearing", int revision = 0) =>
        Of(Topic.ForestLoss, id, new { id, lat, lon, year, area_ha = hectares, kind, revision });

    public static Wire Fire(string id, double lat, double lon, int year, double hectares, string? cover = null) =>
        Of(Topic.BurnedArea, id, new { id, lat, lon, year, area_ha = hectares, cover });

    public static Wire LossIn(string id, double west, double south, double east, double north, int year, double? hectares = null)
    {
        double[][] ring = [[west, south], [east, south], [east, north], [west, north], [west, south]];
        return Of(
            Topic.ForestLoss, id, new { id, year, area_ha = hectares, geometry = new { type = "Polygon", coordinates = new[] { ring } } });
    }

    /// <summary>For the grid of 0.1 degree.</summary>
    public static Wire Covariates(double lat, double lon, int? year, object values, int revision = 0)
    {
        long cellId = ((long)Math.Floor((lat + 90) * 10) * 3600) + (long)Math.Floor((lon + 180) * 10);
        return Of(Topic.Covariates, $"{cellId}:{(object?)year ?? "static"}", new { lat, lon, year, values, revision });
    }

    public Wire Tombstone() => this with { Json = null };
}
