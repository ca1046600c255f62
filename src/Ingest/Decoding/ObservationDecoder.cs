using System.Text.Json;
using StreamCarbon.Contracts.Allometries;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Decoding;

/// <summary>The fields of plots, footprints, forest loss and burned area.</summary>
internal static class ObservationDecoder
{
    public const string Biomass = "a biomass (0 to 10,000 Mg/ha).";
    public const string Area = "an area in hectares, from 0 to that of the Earth.";

    /// <returns>Nothing of use, if the reader has a fault afterwards.</returns>
    public static Observation Decode(Topic topic, FieldReader fields, AllometryTable allometries)
    {
        int year = fields.Require(Field.Year, fields.Year(), "a date or a year is required.");
        return topic switch
        {
            Topic.Plots => Plot(fields, year),
            Topic.Footprints => Footprint(fields, year, allometries),
            Topic.ForestLoss => Disturbance(fields, year, LossKind(fields)),
            Topic.BurnedArea => Disturbance(fields, year, FireKind(fields)),
            Topic.Inventory => InventoryDecoder.Decode(fields, year),
            _ => throw new ArgumentOutOfRangeException(nameof(topic)),
        };
    }

    private static BiomassObservation Plot(FieldReader fields, int year)
    {
        string? site = fields.Name(Field.Site);
        fields.Number(Field.AreaHa, 0, MessageLimits.MaxAreaHa, Area);
        return Sample(fields, year, Instrument.Plot, signal: null) with { Site = site is "" ? null : site };
    }

    /// <summary>A stated biomass is used as it is, whatever else the record holds.</summary>
    private static BiomassObservation Footprint(FieldReader fields, int year, AllometryTable allometries)
    {
        Signal? signal = fields.Has(Field.AgbMgHa) ? null : SignalDecoder.Decode(fields, allometries);
        return Sample(fields, year, signal is Backscatter ? Instrument.Radar : Instrument.Footprint, signal);
    }

    private static BiomassObservation Sample(FieldReader fields, int year, Instrument instrument, Signal? signal) => new(
        year,
        instrument,
        fields.Require(Field.Lat, fields.Place()),
        signal is null ? fields.Require(Field.AgbMgHa, fields.Number(Field.AgbMgHa, 0, AllometryTable.MaxAgbMgHa, Biomass)) : 0,
        fields.Number(Field.AgbSdMgHa, 0, AllometryTable.MaxAgbMgHa, Biomass))
    {
        Signal = signal,
        Track = instrument != Instrument.Plot && fields.Name(Field.Track) is { Length: > 0 } track ? track : null,
        TreeCoverPct = instrument == Instrument.Plot ? null : fields.Number(Field.TreeCoverPct, 0, 100, "a percentage (0 to 100)."),
    };

    private static DisturbanceKind LossKind(FieldReader fields) =>
        fields.Choice(Field.Kind, "clearing", "degradation") == "degradation" ? DisturbanceKind.Degradation : DisturbanceKind.Clearing;

    private static DisturbanceKind FireKind(FieldReader fields) => fields.Choice(Field.Cover, "forest", "nonforest") switch
    {
        "forest" => DisturbanceKind.ForestFire,
        "nonforest" => DisturbanceKind.NonForestFire,
        _ => DisturbanceKind.Fire,
    };

    private static Observation Disturbance(FieldReader fields, int year, DisturbanceKind kind)
    {
        Vertex? place = fields.Place();
        double? areaHa = fields.Number(Field.AreaHa, 0, MessageLimits.MaxAreaHa, Area);
        if (fields.Fault is null && fields[Field.Geometry] is JsonElement json)
        {
            ParsedGeometry geometry = GeoJsonGeometry.Parse(json);
            if (geometry.Shape is Shape shape)
            {
                return new ShapeDisturbance(year, kind, shape, areaHa);
            }

            place = fields.Require(Field.Geometry, geometry.Point, geometry.Fault ?? "");
        }

        return new PointDisturbance(
            year,
            kind,
            fields.Require(Field.Lat, place, "lat and lon, or a geometry, are required."),
            fields.Require(Field.AreaHa, areaHa));
    }
}
