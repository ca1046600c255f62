using static StreamCarbon.Contracts.Configuration.SettingScope;

namespace StreamCarbon.Contracts.Configuration;

/// <summary>The keys of <c>[ndvi]</c>.</summary>
internal static class NdviKeys
{
    public static IReadOnlyList<Setting> All { get; } =
    [
        new("ndvi.biomass", Model, "What the equation gives: \"total\", or \"above_stump\", to which the root rule then adds.",
            all => SettingValue.NameOf(all.Ndvi.Biomass),
            (all, value) => all with { Ndvi = all.Ndvi with { Biomass = value.Choice<WoodyBiomass>() } }),
        new("ndvi.coefficients", Model, "\"published\", \"fit\" to the inventory, or \"auto\" for the first until the second is possible.",
            all => SettingValue.NameOf(all.Ndvi.Coefficients),
            (all, value) => all with { Ndvi = all.Ndvi with { Coefficients = value.Choice<NdviCoefficients>() } }),
        new("ndvi.mean_years", Model, "NDVI is averaged over so many years, up to the one that is mapped or inventoried.",
            all => all.Ndvi.MeanYears,
            (all, value) => all with { Ndvi = all.Ndvi with { MeanYears = value.Integer(1, 30) } }),
        new("ndvi.min_provinces", Model, "The equation is not fitted to fewer inventory records.",
            all => all.Ndvi.MinProvinces,
            (all, value) => all with { Ndvi = all.Ndvi with { MinProvinces = value.Integer(4, 1_000_000) } }),
        new("ndvi.max_mg_ha", Model, "The equation rises without limit. A forest above this has no value.",
            all => all.Ndvi.MaxMgHa,
            (all, value) => all with { Ndvi = all.Ndvi with { MaxMgHa = value.Number(1, 10_000) } }),
        new("ndvi.carbon_fraction", Rows, "Takes the place of carbon.carbon_fraction in the stocks of this model.",
            all => all.Ndvi.CarbonFraction,
            (all, value) => all with { Ndvi = all.Ndvi with { CarbonFraction = value.Number(0.1, 1) } }),
    ];
}
