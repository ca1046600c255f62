using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Sinks.Maps;

/// <summary>How a map's values are coloured.</summary>
public enum MapScale
{
    Stock,
    Uncertainty,
    Emission,

    /// <summary>Of either sign, where positive goes to the atmosphere.</summary>
    Flux,

    /// <summary>Of either sign, where positive is a gain of carbon.</summary>
    Gain,
}

/// <summary>Cells on one grid, with columns that add up over cells.</summary>
/// <param name="Sources">
/// SQL for rows of <c>cell_id</c>, any <c>year</c>, and these columns. The first gives the cells and their area.
/// </param>
public sealed record MapSet(string Name, bool HasYears, bool IsOfBooks, params (string From, string[] Columns)[] Sources)
{
    public Region RegionIn(Settings settings) => IsOfBooks
        ? settings.Bookkeeping.RegionOver(settings.Grid.ToRegion())
        : settings.Grid.ToRegion();
}

/// <summary>A column of a set, shown for each hectare.</summary>
public sealed record MapLayer(string Name, string Title, string Unit, MapScale Scale, string Set, string Column);

/// <summary>The maps that the report shows, and that <c>export</c> knows by name.</summary>
public static class MapCatalog
{
    private const string Stock = "MgC/ha";
    private const string Flux = "MgC/ha/yr";

    public static IReadOnlyList<MapSet> Sets { get; } =
    [
        new(
            "carbon",
            HasYears: true,
            IsOfBooks: false,
            ("(SELECT *, if(basis = 'carried', area_ha, 0) AS carried_ha FROM stocks)",
                ["area_ha", "carried_ha", "carbon_mgc", "carbon_sd_mgc"]),
            (
                "fluxes",
                ["clearing_mgc", "fire_forest_mgc", "fire_nonforest_mgc", "degradation_mgc", "emission_mgc", "removal_mgc", "net_mgc"])),
        new(
            "trend",
            HasYears: false,
            IsOfBooks: false,
            (
                "(FROM trends JOIN (SELECT cell_id, max(area_ha) AS area_ha FROM stocks GROUP BY 1) USING (cell_id) "
                    + "WHERE slope_mgc_yr NOTNULL)",
                ["area_ha", "slope_mgc_yr"])),
        new("books", HasYears: true, IsOfBooks: true, ("attribution", ["area_ha", "land_use_mgc", "environment_mgc"])),
        new(
            "account",
            HasYears: false,
            IsOfBooks: false,
            ("(SELECT *, net_gain_mgc_ha * area_ha AS net_gain_mgc FROM account_cells)", ["area_ha", "net_gain_mgc"])),
    ];

    public static IReadOnlyList<MapLayer> Layers { get; } =
    [
        new("stock", "Carbon stock", Stock, MapScale.Stock, "carbon", "carbon_mgc"),
        new("uncertainty", "Uncertainty of the stock (SD)", Stock, MapScale.Uncertainty, "carbon", "carbon_sd_mgc"),
        new("trend", "Trend of the stock", Flux, MapScale.Gain, "trend", "slope_mgc_yr"),
        new("net", "Net flux", Flux, MapScale.Flux, "carbon", "net_mgc"),
        new("emission", "Emission", Flux, MapScale.Emission, "carbon", "emission_mgc"),
        new("removal", "Removal", Flux, MapScale.Flux, "carbon", "removal_mgc"),
        new("clearing", "Emission from clearing", Flux, MapScale.Emission, "carbon", "clearing_mgc"),
        new("fire_forest", "Emission from forest fire", Flux, MapScale.Emission, "carbon", "fire_forest_mgc"),
        new("fire_nonforest", "Emission from other fire", Flux, MapScale.Emission, "carbon", "fire_nonforest_mgc"),
        new("degradation", "Emission from degradation", Flux, MapScale.Emission, "carbon", "degradation_mgc"),
        new("land_use", "Land-use flux", Flux, MapScale.Flux, "books", "land_use_mgc"),
        new("environment", "Environmental flux", Flux, MapScale.Flux, "books", "environment_mgc"),
        new("account", "Net gain in the account", Stock, MapScale.Gain, "account", "net_gain_mgc"),
    ];
}
