using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Importing;

/// <summary>An option that does not apply to a file is an error, because ignoring it would misread the file in silence.</summary>
internal static class OptionFit
{
    public static void Check(ImportOptions options, InputFile file)
    {
        bool isRaster = file.Format == FileFormat.GeoTiff;
        bool isTable = file.Format is FileFormat.Csv or FileFormat.GeoJson;
        if (isRaster && options.Topic != Topic.Covariates)
        {
            throw file.Error($"a GeoTIFF can be ingested as covariates, but not as {options.Topic.Name()}.");
        }

        (bool IsMisplaced, string Advice)[] rules =
        [
            (options.Map.Count > 0 && !isTable, "--map is for CSV and GeoJSON."),
            (options.Unit.Count > 0 && !isTable, "--unit is for CSV and GeoJSON."),
            (options.Geometry is not null && file.Format != FileFormat.Csv, "--geometry is for CSV."),
            (options.Layer is not null && !isRaster, "--layer is for GeoTIFF. In a table, use --map LAYER=COLUMN."),
            (options.Year is not null && !isRaster, "--year is for GeoTIFF. Use --set year=YEAR."),
            (options.NoData.Count > 0 && !isRaster, "--nodata is for GeoTIFF."),
            (options.Categorical && !isRaster, "--categorical is for GeoTIFF. List the layer in the setting model.categorical_layers."),
            (isRaster && options.Set.Keys.Any(field => field is not ("source" or "revision")),
                "for a GeoTIFF, --set takes only source and revision. Use --year and --layer."),
        ];
        if (rules.FirstOrDefault(rule => rule.IsMisplaced).Advice is string advice)
        {
            throw file.Error(advice);
        }
    }
}
