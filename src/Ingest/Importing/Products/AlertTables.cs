using System.Globalization;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.Importing.Products;

/// <summary>Tables of detections, which have a row for each pixel and no area.</summary>
internal static class AlertTables
{
    /// <summary>The systems on Global Forest Watch, and the side of a pixel in degrees on the grids that it publishes them on.</summary>
    private static readonly (string Column, string Name, double Side)[] Systems =
    [
        ("gfw_integrated_alerts__date", "integrated", 0.0001),
        ("wur_radd_alerts__date", "RADD", 0.0001),
        ("umd_glad_sentinel2_alerts__date", "GLAD-S2", 0.0001),
        ("umd_glad_landsat_alerts__date", "GLAD-L", 0.00025),
    ];

    public static bool IsFirms(SourceTable table) =>
        table.HasAll("acq_date", "frp") && table.FindAny("brightness", "bright_ti4") is not null;

    public static bool IsForestWatch(SourceTable table) => Systems.Any(system => table.HasAll(system.Column));

    public static IEnumerable<Draft> ReadFirms(Reading reading, SourceTable source)
    {
        reading.Recognise($"FIRMS active fires, as {source.Description}", "detection", Takes.Table);
        var table = new BoundTable(source, reading, RecordFields.Of(reading.Options.Topic));
        return table.Gives("area_ha") ? TableImport.Read(table, reading, boundaries: null) : throw source.File.Error(
            "FIRMS detections are not burned area: each says only that a pixel held some fire when a satellite passed, and one fire is "
            + "seen many times. Use MCD64A1 or perimeters, or give the area of a detection with --set area_ha=HECTARES.");
    }

    public static IEnumerable<Draft> ReadForestWatch(Reading reading, SourceTable source)
    {
        (string column, string name, double side) = Systems.First(system => source.HasAll(system.Column));
        reading.Recognise($"Global Forest Watch's {name} alerts, as {source.Description}", "alert", Takes.Table, Topic.ForestLoss);
        RecordField date = RecordFields.Date with { Aliases = [column] };
        var table = new BoundTable(source, reading, [.. RecordFields.Of(Topic.ForestLoss).Except([RecordFields.Date]), date]);
        table.Require("lat", "lon", "year");
        reading.Report.Note(table.Gives("area_ha")
            ? "alerts of every confidence count."
            : FormattableString.Invariant($"alerts of every confidence count, each as a pixel of {side:0.#####} degrees."));
        foreach (Draft draft in source.Rows.Select(table.DraftOf))
        {
            reading.Report.Read++;
            if (draft.Number("lat") is double lat && draft.Number("lon") is double lon)
            {
                // A later download repeats the pixel, with more confidence and perhaps another day.
                draft["id"] ??= Draft.Json(string.Create(CultureInfo.InvariantCulture, $"alert:{lat:F6},{lon:F6}:{draft.YearText()}"));
                draft["area_ha"] ??= table.Gives("area_ha")
                    ? null
                    : Draft.Json(Ellipsoid.RectangleHa(lat - (side / 2), lat + (side / 2), side));
            }

            yield return draft;
        }
    }
}
