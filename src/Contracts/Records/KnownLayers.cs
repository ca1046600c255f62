namespace StreamCarbon.Contracts.Records;

/// <summary>Covariate layers that mean something beyond being a predictor.</summary>
public static class KnownLayers
{
    public const string TreeCoverPct = "tree_cover_pct";
    public const string ForestFraction = "forest_fraction";
    public const string ForestDensityRatio = "forest_density_ratio";
    public const string Biome = "biome";
    public const string GrowthRegion = "growth_region";
    public const string LandCover = "land_cover";
    public const string Plantation = "plantation";
    public const string NdviTotal = "ndvi_total";
    public const string Province = "province";

    public static IReadOnlyList<string> All { get; } =
        [TreeCoverPct, ForestFraction, ForestDensityRatio, Biome, GrowthRegion, LandCover, Plantation, NdviTotal, Province];
}
