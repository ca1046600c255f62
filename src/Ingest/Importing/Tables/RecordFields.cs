using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Allometries;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing.Tables;

internal enum FieldType
{
    /// <summary>An id or a plot's name, which may well be NA.</summary>
    Name,
    Text,
    Keyword,
    Number,
    Coordinate,
    Integer,
    Year,
    Date,
    Flag,
}

/// <summary>A field that a column can fill.</summary>
/// <param name="Aliases">Other names of its column, the likeliest first.</param>
internal sealed record RecordField(string Name, FieldType Type, params string[] Aliases)
{
    public Quantity? Quantity { get; init; }

    /// <summary>Names of its column that need a unit after them, as <c>area</c> does in <c>area_km2</c>.</summary>
    public string[] Stems { get; init; } = [];

    /// <summary>Whether a column of the field's own name is likely to be something else, such as a row number.</summary>
    public bool PrefersAliases { get; init; }

    public bool IsNamed(string column) => RecordFields.NamesOf([this]).Contains(SourceTable.Fold(column)) || HasStemAndUnit(column);

    public bool HasStemAndUnit(string column) => SourceTable.Fold(column) is var name && Stems.Select(SourceTable.Fold).Any(
        stem => name.StartsWith(stem, StringComparison.Ordinal) && Quantity!.Find(name[stem.Length..]) is not null);
}

/// <summary>The fields of each topic, and what people call them.</summary>
internal static class RecordFields
{
    public static readonly RecordField Lat = new(
        "lat", FieldType.Coordinate, "latitude", "lat_dd", "lat_deg", "latitude_dd", "decimal_latitude", "point_y", "y_coord", "y",
        "northing");

    public static readonly RecordField Lon = new(
        "lon", FieldType.Coordinate, "longitude", "lng", "long", "lon_dd", "long_dd", "lon_deg", "longitude_dd", "decimal_longitude",
        "point_x",
        "x_coord", "x", "easting");

    public static readonly RecordField Date = new(
        "date", FieldType.Date, "ig_date", "acq_date", "alert_date", "view_date", "event_date", "fire_date", "survey_date", "census_date",
        "measurement_date", "datetime", "timestamp", "time");

    public static readonly RecordField Year = new(
        "year", FieldType.Year, "yr", "ano", "measyear", "avg_year", "ig_year", "fire_year", "loss_year", "survey_year", "census_year");

    public static readonly RecordField Site = new("site", FieldType.Name, "plot", "plot_id", "plot_name", "plot_code", "site_id");

    public static readonly RecordField PlotArea =
        new("area_ha", FieldType.Number) { Quantity = Quantity.Area, Stems = ["area", "plot_area", "plot_size"] };

    public static readonly RecordField Agb = new("agb_mg_ha", FieldType.Number, "agbd", "agb")
    {
        Quantity = Quantity.Biomass,
        Stems = ["agb", "agbd", "biomass", "aboveground_biomass", "agc", "acd", "aboveground_carbon"],
    };

    public static readonly RecordField AgbSd = new("agb_sd_mg_ha", FieldType.Number, "agbd_se", "agb_sd", "agb_se")
    {
        Quantity = Quantity.Biomass,
        Stems = ["agb_sd", "agb_se", "agbd_se", "sd_agb", "biomass_sd", "agc_sd", "acd_sd"],
    };

    private static readonly RecordField Id = new("id", FieldType.Name);
    private static readonly RecordField EventId = Id with { Aliases = ["event_id", "fire_id", "alert_id"] };

    private static readonly RecordField EventArea = PlotArea with
    {
        Stems = ["area", "burned", "burned_area", "burnt_area", "fire_size", "gis", "loss", "loss_area", "cleared", "cleared_area", ""],
    };

    private static readonly RecordField[] Common =
        [Lat, Lon, Date, Year, new("source", FieldType.Text), new("revision", FieldType.Integer), new("deleted", FieldType.Flag)];

    private static readonly RecordField[] Signals =
    [
        new("allometry", FieldType.Text),
        new("lorey_height_m", FieldType.Number),
        new("wood_density_g_cm3", FieldType.Number),
        new("hv_backscatter", FieldType.Number),
        .. AllometryTable.RelativeHeights.Select(height => new RecordField(height, FieldType.Number, height[..^2])),
    ];

    private static readonly RecordField[] Transition =
    [
        new("from", FieldType.Keyword),
        new("to", FieldType.Keyword),
        PlotArea with { Stems = ["area"] },
        new("carbon_mgc", FieldType.Number),
        new("pft", FieldType.Text),
    ];

    private static readonly RecordField[] Inventory =
    [
        new("province", FieldType.Name),
        new("group", FieldType.Text),
        new("forest_area_ha", FieldType.Number) { Quantity = Quantity.Area, Stems = ["forest_area"] },
        new("total_mg_ha", FieldType.Number) { Quantity = Quantity.Biomass, Stems = ["total", "total_biomass"] },
        new("above_stump_mg_ha", FieldType.Number) { Quantity = Quantity.Biomass, Stems = ["above_stump"] },
        .. from name in (string[])["conifer_m3", "broadleaf_m3", "conifer_mg_m3", "broadleaf_mg_m3", "root_mg_m3", "conifer_share"]
           select new RecordField(name, FieldType.Number),
    ];

    private static readonly HashSet<string> Coordinates = [.. NamesOf([Lat, Lon])];

    public static RecordField[] Of(Topic topic) => topic switch
    {
        Topic.Plots => [Id, .. Common, Agb, AgbSd, PlotArea, Site],
        Topic.Footprints => [Id, .. Common, Agb, AgbSd, new("tree_cover_pct", FieldType.Number), new("track", FieldType.Text), .. Signals],
        Topic.ForestLoss => [EventId, .. Common, EventArea, new("kind", FieldType.Keyword)],
        Topic.BurnedArea => [EventId, .. Common, EventArea, new("cover", FieldType.Keyword)],
        Topic.LandUse => [Id, .. Common, .. Transition, new("resolution", FieldType.Number)],
        Topic.Inventory => [Id, .. Common.Except([Lat, Lon]), .. Inventory],
        _ => [.. Common, new("resolution", FieldType.Number)],
    };

    public static bool IsCoordinate(string column) => Coordinates.Contains(SourceTable.Fold(column));

    /// <summary>Folded.</summary>
    public static IEnumerable<string> NamesOf(IEnumerable<RecordField> fields) =>
        fields.SelectMany(field => field.Aliases.Append(field.Name)).Select(SourceTable.Fold);

    /// <param name="option">The option that names the field.</param>
    public static RecordField Require(IReadOnlyList<RecordField> fields, string name, string option) =>
        fields.FirstOrDefault(field => field.Name == name) ?? throw new InputException(
            $"{option}: there is no field {Excerpt.Quoted(name)} here. There are {string.Join(", ", fields.Select(field => field.Name))}.");
}
