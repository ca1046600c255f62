namespace StreamCarbon.Ingest.Importing.Products.Gedi;

/// <summary>Which model GEDI L4A version 2 applies to each plant functional type and world region, as its granules list them.</summary>
internal static class Strata
{
    public const string Fallback = "gedi_evergreen_broadleaf_south_america";

    private enum Plants
    {
        EvergreenNeedleleaf = 1,
        EvergreenBroadleaf = 2,
        DeciduousNeedleleaf = 3,
        DeciduousBroadleaf = 4,
        Shrubs = 5,
        Grass = 6,
        Barren = 11,
    }

    private enum Land
    {
        Europe = 1,
        NorthAsia = 2,
        Australasia = 3,
        Africa = 4,
        SouthAsia = 5,
        SouthAmerica = 6,
        NorthAmerica = 7,
    }

    /// <returns>Null where L4A makes no prediction.</returns>
    public static string? AllometryOf(double pftClass, double regionClass) => ((Plants)pftClass, (Land)regionClass) switch
    {
        (Plants plants, Land land) when !Enum.IsDefined(plants) || !Enum.IsDefined(land) => null,
        ( >= Plants.Shrubs, Land.Australasia) => "gedi_open_woodland_australasia",
        ( >= Plants.Shrubs, _) => "gedi_open_woodland",
        (_, Land.Europe) => "gedi_forest_europe",
        (Plants.EvergreenNeedleleaf, Land.NorthAmerica) => "gedi_evergreen_needleleaf_north_america",
        (Plants.EvergreenNeedleleaf or Plants.DeciduousNeedleleaf, Land.Australasia) => "gedi_needleleaf_australasia",
        (Plants.EvergreenNeedleleaf or Plants.DeciduousNeedleleaf, _) => "gedi_needleleaf",
        (Plants.DeciduousBroadleaf, Land.Africa) => "gedi_deciduous_broadleaf_africa",
        (_, Land.Africa or Land.SouthAsia) => "gedi_broadleaf_africa_south_asia",
        (_, Land.NorthAsia) => "gedi_broadleaf_north_asia",
        (_, Land.Australasia) => "gedi_broadleaf_australasia",
        (_, Land.NorthAmerica) => "gedi_broadleaf_north_america",
        _ => Fallback,
    };
}
