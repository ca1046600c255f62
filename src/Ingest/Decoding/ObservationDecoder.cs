using System.Text.Json;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Decoding;

/// <summary>The fields of plots, footprints, forest loss and burned area.</summary>
internal static class ObservationDecoder
{
    private const string Biomass = "a biomass (0 to 10,000 Mg/ha).";
    private const string Area = "an area in hectares, from 0 to that of the Earth.";

    /// <returns>Nothing of use, if the reader has a fault afterwards.</returns>
    public static Observation Decode(Topic topic, FieldReader fields)
    {
        int year = fields.Require("year", fields.Year(), "a date or a year is required.");
        return topic switch
        {
            Topic.Plots => Plot(fields, year),
            Topic.Footprints => Footprint(fields, year),
            Topic.ForestLoss => Disturbance(fields, year, LossKind(fields)),
            Topic.BurnedArea => Disturbance(fields, year, FireKind(fields)),
            _ => throw new ArgumentOutOfRangeException(nameof(topic)),
        };
    }

    private static BiomassObservation Plot(FieldReader fields, int year)
    {
        fields.Name("site");
        fields.Number("area_ha", 0, MessageLimits.MaxAreaHa, Area);
        return Sample(fields, year, Instrument.Plot);
    }

    private static BiomassObservation Footprint(FieldReader fields, int year)
    {
        fields.Name("track");
        fields.Number("tree_cover_pct", 0, 100, "a percentage (0 to 100).");
        return Sample(fields, year, Instrument.Footprint);
    }

    private static BiomassObservation Sample(FieldReader fields, int year, Instrument instrument) => new(
        year,
        instrument,
        fields.Require("lat", fields.Place()),
        fields.Require("agb_mg_ha", fields.Number("agb_mg_ha", 0, MessageLimits.MaxAgbMgHa, Biomass)),
        fields.Number("agb_sd_mg_ha", 0, MessageLimits.MaxAgbMgHa, Biomass));

    private static DisturbanceKind LossKind(FieldReader fields) =>
        fields.Choice("kind", "clearing", "degradation") == "degradation" ? DisturbanceKind.Degradation : DisturbanceKind.Clearing;

    private static DisturbanceKind FireKind(FieldReader fields) => fields.Choice("cover", "forest", "nonforest") switch
    {
        "forest" => DisturbanceKind.ForestFire,
        "nonforest" => DisturbanceKind.NonForestFire,
        _ => DisturbanceKind.Fire,
    };

    private static Observation Disturbance(FieldReader fields, int year, DisturbanceKind kind)
    {
        Vertex? place = fields.Place();
        double? areaHa = fields.Number("area_ha", 0, MessageLimits.MaxAreaHa, Area);
        if (fields.Fault is null && fields["geometry"] is JsonElement json)
        {
            ParsedGeometry geometry = GeoJsonGeometry.Parse(json);
            if (geometry.Shape is Shape shape)
            {
                return new ShapeDisturbance(year, kind, shape, areaHa);
            }

            place = fields.Require("geometry", geometry.Point, geometry.Fault ?? "");
        }

        return new PointDisturbance(
            year,
            kind,
            fields.Require("lat", place, "lat and lon, or a geometry, are required."),
            fields.Require("area_ha", areaHa));
    }
}
