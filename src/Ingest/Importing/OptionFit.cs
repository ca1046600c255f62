using StreamCarbon.Ingest.Importing.Files;

namespace StreamCarbon.Ingest.Importing;

/// <summary>The options that a kind of file takes.</summary>
[Flags]
internal enum Takes
{
    None = 0,
    Map = 1 << 0,
    Unit = 1 << 1,

    /// <summary>Of any field. All files take <c>source</c> and <c>revision</c>.</summary>
    Set = 1 << 2,
    Spellings = 1 << 3,
    Crs = 1 << 4,
    Boundaries = 1 << 5,
    NoData = 1 << 6,
    Year = 1 << 7,
    Layers = 1 << 8,
    ShotFilters = 1 << 9,
    KeepOutside = 1 << 10,
    TreeCover = 1 << 11,
    Product = 1 << 12,
    Table = Map | Unit | Set | Spellings | Crs | NoData,
}

/// <summary>An option that does not apply to a file is an error, because ignoring it would misread the file in silence.</summary>
internal static class OptionFit
{
    public static void Check(ImportOptions options, Takes takes, InputFile file, string product)
    {
        (bool IsGiven, Takes Needs, string Advice)[] rules =
        [
            (options.Map.Count > 0, Takes.Map, "--map is for the columns of a table, or the variables of NetCDF"),
            (options.Unit.Count > 0, Takes.Unit, "--unit is for tables and biomass rasters"),
            (options.Set.Keys.Any(field => field is not ("source" or "revision")), Takes.Set, "--set takes only source and revision here"),
            (options.Table is not { Encoding: null, DecimalMark: null, DateOrder: null }, Takes.Spellings,
                "--encoding, --decimal and --date-order are for tables"),
            (options.Table.Crs is not null, Takes.Crs, "--crs is for tables and features. Give a raster one with gdal_translate -a_srs"),
            (options.Table.NoData.Count > 0, Takes.NoData, "--nodata is for tables and rasters"),
            (options.Geometry is not null, Takes.Boundaries, "--geometry is for a table that has none"),
            (options.Year is not null, Takes.Year, "--year is for rasters that do not say theirs. In a table, use --set year=YEAR"),
            (options.Layer is not null, Takes.Layers, "--layer is for covariate rasters. In a table, use --map LAYER=COLUMN or --table"),
            (options.Categorical, Takes.Layers, "--categorical is for covariate rasters. In a table, model.categorical_layers decides"),
            (options.Scale is not null, Takes.Layers, "--scale is for covariate rasters"),
            (options.Near is not null, Takes.Layers, "--near is for covariate rasters"),
            (options.GrowingSeason is not null, Takes.Layers, "--growing-season is for covariate rasters"),
            (options.Shots != new ShotFilters(), Takes.ShotFilters,
                "--keep-low-quality, --keep-degraded and --min-sensitivity are for GEDI"),
            (options.KeepOutside, Takes.KeepOutside, "--keep-outside is for GEDI and biomass rasters"),
            (options.MinTreeCoverPct is not null, Takes.TreeCover,
                "--min-tree-cover is for Hansen's lossyear together with its treecover2000"),
            (options.Product is not null, Takes.Product, "--product names another product"),
        ];
        if (rules.FirstOrDefault(rule => rule.IsGiven && !takes.HasFlag(rule.Needs)).Advice is string advice)
        {
            throw file.Error($"it is {product}, and {advice}.");
        }
    }
}
