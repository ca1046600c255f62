using System.Globalization;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>Turns a GeoTIFF into a covariate record for each band and each cell of the project that it covers.</summary>
internal static class RasterImport
{
    public static IEnumerable<Draft> Read(InputFile file, ImportOptions options, Settings settings, FileReport report)
    {
        using GeoTiff raster = GeoTiff.Open(file);
        Region region = settings.Grid.ToRegion();
        var resampler = new Resampler(raster.Lon, raster.Lat, region);
        if (resampler.IsEmpty)
        {
            throw file.Error($"it covers longitudes {Extent(raster.Lon)} and latitudes {Extent(raster.Lat)}, outside the project's box.");
        }

        string layer = options.Layer ?? Path.GetFileNameWithoutExtension(file.Name);
        int?[] years = BandYears.Of(file, raster.Bands, options.Year);
        bool modelTakesClasses = settings.Model.CategoricalLayers.Contains(layer);
        bool byMajority = options.Categorical || modelTakesClasses;
        report.Note($"layer {layer}, {Describe(years)}, by {(byMajority ? "majority" : "area-weighted mean")}.");
        if (byMajority && !modelTakesClasses)
        {
            report.Note($"add \"{layer}\" to the setting model.categorical_layers, or the model will take its classes for quantities.");
        }

        IReadOnlyDictionary<string, string> constants = RecordFields.Constants(options);
        for (int band = 0; band < years.Length; band++)
        {
            foreach ((Cell cell, double value) in resampler.Resample(Pixels(raster, band, options.NoData), byMajority))
            {
                string lat = Draft.Json(region.Grid.CentreLat(cell.Row));
                string lon = Draft.Json(region.Grid.CentreLon(cell.Column));
                yield return new Draft($"band {band + 1}, cell at lat {lat}, lon {lon}")
                {
                    ["lat"] = lat,
                    ["lon"] = lon,
                    ["year"] = years[band]?.ToString(CultureInfo.InvariantCulture),
                    ["resolution"] = Draft.Json(region.Grid.Resolution),
                    ["values"] = Draft.JsonObject([new(layer, Draft.Json(value))]),
                    ["source"] = constants.GetValueOrDefault("source") ?? Draft.Json(Path.GetFileName(file.Name)),
                    ["revision"] = constants.GetValueOrDefault("revision"),
                };
            }
        }
    }

    /// <summary>No-data values are compared as they are stored, before the band's scale and offset.</summary>
    private static Func<int, int, double> Pixels(GeoTiff raster, int band, IReadOnlyList<double> extraNoData)
    {
        double[] noData = [.. extraNoData.Append(raster.NoData ?? double.NaN).Select(value => raster.Pixels.HasSinglePrecision ? (float)value : value)];
        BandInfo info = raster.Bands[band];
        return (x, y) => raster.Pixels.Sample(band, x, y) is var stored && noData.Contains(stored) ? double.NaN : (stored * info.Scale) + info.Offset;
    }

    private static string Describe(int?[] years) => years switch
    {
        [null] => "static",
        [int year] => $"year {year}",
        _ => $"years {years[0]} to {years[^1]}",
    };

    private static string Extent(PixelAxis axis)
    {
        double end = axis.Origin + (axis.Count * axis.Step);
        return string.Create(CultureInfo.InvariantCulture, $"{Math.Min(axis.Origin, end):0.###} to {Math.Max(axis.Origin, end):0.###}");
    }
}
