using static StreamCarbon.Contracts.Configuration.SettingScope;

namespace StreamCarbon.Contracts.Configuration;

/// <summary>The keys of <c>[bookkeeping]</c>. The thresholds are fitted with the model, so all that bears on them retrains it.</summary>
internal static class BookkeepingKeys
{
    public static IReadOnlyList<Setting> All { get; } =
    [
        new("bookkeeping.enabled", Model, "Separate land use from the environment. Having the table, or setting any key, switches it on.",
            all => all.Bookkeeping.Enabled,
            (all, value) => all with { Bookkeeping = all.Bookkeeping with { Enabled = value.Boolean() } }),
        new("bookkeeping.resolution", State, "The side of a bookkeeping cell, in degrees. LUH2 needs 0.25.",
            all => all.Bookkeeping.Cells.Resolution,
            (all, value) => all with { Bookkeeping = all.Bookkeeping with { Cells = value.Grid() } }),
        new("bookkeeping.start_year", State, "The spin-up starts here, and earlier land use is filtered. 0 is years.first_year.",
            all => all.Bookkeeping.StartYear,
            (all, value) => all with { Bookkeeping = all.Bookkeeping with { StartYear = value.Integer(0, YearSettings.Latest) } }),
        new("bookkeeping.parameters_file", Model, "A TOML file that takes the place of the built-in parameters.",
            all => all.Bookkeeping.ParametersFile,
            (all, value) =>
                all with { Bookkeeping = all.Bookkeeping with { ParametersFile = all.Bookkeeping.ParametersFile.At(value.Text()) } }),
        new("bookkeeping.loss_as_clearing", Model, "Where no record gives a year's clearing, forest loss is primary land made pasture.",
            all => all.Bookkeeping.LossAsClearing,
            (all, value) => all with { Bookkeeping = all.Bookkeeping with { LossAsClearing = value.Boolean() } }),
        new("bookkeeping.biome_pfts", Model, "The PFT for each code of the layer biome, in cells with no recorded PFT shares.",
            all => all.Bookkeeping.BiomePfts,
            (all, value) => all with { Bookkeeping = all.Bookkeeping with { BiomePfts = value.Pairs("CODE=PFT") } }),
        new("bookkeeping.default_pft", Model, "The PFT of cells that have neither. Without one, they are left out and counted.",
            all => all.Bookkeeping.DefaultPft,
            (all, value) => all with { Bookkeeping = all.Bookkeeping with { DefaultPft = value.Text() } }),
        new("bookkeeping.thresholds", Model, "If false, every assimilated density is used, however high.",
            all => all.Bookkeeping.Thresholds,
            (all, value) => all with { Bookkeeping = all.Bookkeeping with { Thresholds = value.Boolean() } }),
        new("bookkeeping.max_mgc_ha", Model, "An assimilated density of this or more is replaced by interpolation.",
            all => all.Bookkeeping.MaxMgcHa,
            (all, value) => all with { Bookkeeping = all.Bookkeeping with { MaxMgcHa = value.Number(1, 5000) } }),
        new("bookkeeping.percentile", Model, "In the second variant, so is one above this percentile of the rest.",
            all => all.Bookkeeping.Percentile,
            (all, value) => all with { Bookkeeping = all.Bookkeeping with { Percentile = value.Number(50, 100) } }),
        new("bookkeeping.climate_layers", Rows, "Annual layers to correlate with biomass, in attribution_climate.",
            all => all.Bookkeeping.ClimateLayers,
            (all, value) => all with { Bookkeeping = all.Bookkeeping with { ClimateLayers = [.. value.Texts().Distinct()] } }),
    ];
}
