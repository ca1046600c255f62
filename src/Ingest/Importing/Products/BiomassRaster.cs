using System.Globalization;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Importing.Rasters;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.Importing.Products;

/// <summary>A biomass map, such as one from airborne lidar. Each pixel is a sample at its centre.</summary>
internal static class BiomassRaster
{
    public static IEnumerable<Draft> Read(Reading reading, GeoTiff raster)
    {
        (ImportOptions options, FileReport report, Placement placement) = (reading.Options, reading.Report, raster.Placement);
        reading.Recognise($"a biomass map, as {raster.Description}", "pixel", Takes.Unit | Takes.NoData | Takes.Year | Takes.KeepOutside);
        if (raster.Bands.Count > 1 || options.Unit.Keys.Any(field => field != RecordFields.Agb.Name))
        {
            throw reading.File.Error(raster.Bands.Count > 1
                ? $"it has {raster.Bands.Count} bands. Take the biomass: gdal_translate -b 1 {reading.File.InGdal} out.tif"
                : "--unit takes only agb_mg_ha here.");
        }

        int? stated = raster.Bands[0].Time?.Year ?? BandTimes.InName(reading.File.InnerName);
        int year = (options.Year is string given ? BandTimes.YearIn(given) : stated)
            ?? throw reading.File.Error("say when it was measured, with --year YEAR.");
        Unit unit = FieldValues.StatedUnit(RecordFields.Agb, options) ?? Quantity.Biomass.Own;
        double scale = unit.ScaleWith(reading.Settings.Carbon.CarbonFraction);
        report.Note($"its pixels are taken for biomass in {unit.Name}, in {year}. If not, pass --unit agb_mg_ha=UNIT or --year.");

        CellWindow pixels = options.KeepOutside
            ? new(0, placement.Y.Count, 0, placement.X.Count)
            : new Resampler(reading, placement).Overlay.Pixels;
        RowReader read = raster.Band(0, options.Table.NoData);
        double[] values = new double[pixels.Columns];
        for (int y = pixels.FirstRow; y < pixels.EndRow; y++)
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            read(y, pixels.FirstColumn, values);
            for (int x = pixels.FirstColumn; x < pixels.EndColumn; x++)
            {
                if (double.IsNaN(values[x - pixels.FirstColumn]))
                {
                    continue;
                }

                report.Read++;
                Vertex centre = placement.At(x + 0.5, y + 0.5);
                centre = centre with { Lon = Math.IEEERemainder(centre.Lon, 360) };
                if (reading.KeepsPlace(centre))
                {
                    yield return Sample(options.Topic, centre, year, values[x - pixels.FirstColumn] * scale, $"pixel {x},{y}");
                }
            }
        }
    }

    /// <summary>The place is the site, so a second flight over the same pixel is a remeasurement.</summary>
    private static Draft Sample(Topic topic, Vertex centre, int year, double agbMgHa, string where)
    {
        string site = string.Create(CultureInfo.InvariantCulture, $"pixel:{centre.Lat:F6},{centre.Lon:F6}");
        var draft = new Draft(where)
        {
            ["id"] = Draft.Json($"{site}:{year}"),
            ["site"] = topic == Topic.Plots ? Draft.Json(site) : null,
            ["year"] = Draft.Json(year),
            ["agb_mg_ha"] = Draft.Json(agbMgHa),
        };
        draft.Place(centre);
        return draft;
    }
}
