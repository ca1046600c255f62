using System.Globalization;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.Importing.Rasters;

internal sealed record RasterClaim(string File, string Layer, int?[] Years, Box Extent);

/// <summary>Turns a GeoTIFF into a covariate record for each band and each cell of the project that it covers.</summary>
internal static class RasterImport
{
    /// <param name="sentWith">What the earlier files of the same command give. This one is added.</param>
    public static IEnumerable<Draft> Read(
        InputFile file, ImportOptions options, Settings settings, List<RasterClaim> sentWith, FileReport report)
    {
        using GeoTiff raster = GeoTiff.Open(file);
        Region region = settings.Grid.ToRegion();
        var resampler = new Resampler(raster.Lon, raster.Lat, region);
        if (resampler.IsEmpty)
        {
            (double west, double south, double east, double north) = raster.Extent;
            throw file.Error(
                FormattableString.Invariant(
                    $"it covers {west:0.###},{south:0.###},{east:0.###},{north:0.###}, outside the project's box."));
        }

        string layer = options.Layer ?? Path.GetFileNameWithoutExtension(file.Name);
        int?[] years = BandYears.Of(file, raster.Bands, options.Year);
        Claim(file, new RasterClaim(file.Name, layer, years, raster.Extent), sentWith);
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
        double[] noData =
            [.. extraNoData.Append(raster.NoData ?? double.NaN).Select(value => raster.Pixels.HasSinglePrecision ? (float)value : value)];
        BandInfo info = raster.Bands[band];
        return (x, y) =>
            raster.Pixels.Sample(band, x, y) is var stored && noData.Contains(stored) ? double.NaN : (stored * info.Scale) + info.Offset;
    }

    private static string Describe(int?[] years) => years switch
    {
        [null] => "static",
        [int year] => $"year {year}",
        _ => $"years {years[0]} to {years[^1]}",
    };

    /// <summary>
    /// The tiles of a mosaic may overlap a little. Files that mostly overlap are years or layers that were given one name.
    /// </summary>
    private static void Claim(InputFile file, RasterClaim claim, List<RasterClaim> earlier)
    {
        static double Shared(Box one, Box other) =>
            Math.Max(0, Math.Min(one.East, other.East) - Math.Max(one.West, other.West)) * Math.Max(
                0, Math.Min(one.North, other.North) - Math.Max(one.South, other.South));

        RasterClaim? rival =
            earlier.Find(other => other.File != claim.File && other.Layer == claim.Layer && other.Years.Intersect(claim.Years).Any()
            && Shared(other.Extent, claim.Extent) > Shared(claim.Extent, claim.Extent) / 2);
        earlier.Add(rival is null
            ? claim
            : throw file.Error(
                $"it would replace the layer {claim.Layer} of {rival.File}. Ingest each file with its own --year or --layer."));
    }
}
