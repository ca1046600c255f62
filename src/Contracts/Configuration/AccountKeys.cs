using static StreamCarbon.Contracts.Configuration.SettingScope;

namespace StreamCarbon.Contracts.Configuration;

/// <summary>The keys of <c>[accounts]</c>.</summary>
internal static class AccountKeys
{
    public static IReadOnlyList<Setting> All { get; } =
    [
        new("accounts.period", Model, "The opening and closing year, as in \"2010-2018\". Giving one switches the account on.",
            all => all.Accounts.Period?.ToString() ?? "",
            (all, value) => all with { Accounts = all.Accounts with { Period = value.Period() } }),
        new("accounts.tolerance_years", Model, "A visit this near an end of the period stands for it.",
            all => all.Accounts.ToleranceYears,
            (all, value) => all with { Accounts = all.Accounts with { ToleranceYears = value.Integer(0, 100) } }),
        new("accounts.min_references", Model, "No account is made from fewer remeasured cells.",
            all => all.Accounts.MinReferences,
            (all, value) => all with { Accounts = all.Accounts with { MinReferences = value.Integer(10, 1_000_000_000) } }),
        new("accounts.opening_layer", Model, "A layer of biomass in Mg/ha that opens the account. Without one, the table stocks does.",
            all => all.Accounts.OpeningLayer,
            (all, value) => all with { Accounts = all.Accounts with { OpeningLayer = value.Text() } }),
        new("accounts.opening_sd_layer", Model, "That layer's SD. Without one, its RMSE at the references is used.",
            all => all.Accounts.OpeningSdLayer,
            (all, value) => all with { Accounts = all.Accounts with { OpeningSdLayer = value.Text() } }),
        new("accounts.class_layer", Model, "The layer of land cover, which must be one of model.categorical_layers.",
            all => all.Accounts.ClassLayer,
            (all, value) => all with { Accounts = all.Accounts with { ClassLayer = value.Text() } }),
        new("accounts.classes", Model, "The class of each code or range of codes. The default is for ESA CCI land cover.",
            all => all.Accounts.Classes,
            (all, value) => all with { Accounts = all.Accounts with { Classes = value.Texts() } }),
        new("accounts.forest_classes", Model, "The classes that are forest, for conversion, degradation and plantations.",
            all => all.Accounts.ForestClasses,
            (all, value) => all with { Accounts = all.Accounts with { ForestClasses = value.Texts() } }),
        new("accounts.plantation_layer", Model, "Forest is of the class plantation where this layer is at least 0.5.",
            all => all.Accounts.PlantationLayer,
            (all, value) => all with { Accounts = all.Accounts with { PlantationLayer = value.Text() } }),
        new("accounts.ignored_layers", Model, "Layers that do not predict change.",
            all => all.Accounts.IgnoredLayers,
            (all, value) => all with { Accounts = all.Accounts with { IgnoredLayers = value.Texts() } }),
        new("accounts.texture_layers", Model, "Layers whose texture also predicts it. \"*\" is every layer that has both years.",
            all => all.Accounts.TextureLayers,
            (all, value) => all with { Accounts = all.Accounts with { TextureLayers = value.Texts() } }),
        new("accounts.max_correlation", Model, "Of two covariates that are more correlated than this, the later is dropped.",
            all => all.Accounts.MaxCorrelation,
            (all, value) => all with { Accounts = all.Accounts with { MaxCorrelation = value.Number(0, 1) } }),
        new("accounts.keep", Model, "Covariates, or layers, that are never dropped for that.",
            all => all.Accounts.Keep,
            (all, value) => all with { Accounts = all.Accounts with { Keep = value.Texts() } }),
        new("accounts.groups", Model, "Groups for importance, as LAYER=GROUP. Otherwise each layer is one.",
            all => all.Accounts.Groups,
            (all, value) => all with { Accounts = all.Accounts with { Groups = value.Pairs("LAYER=GROUP") } }),
        new("accounts.boosting_rounds", Model, "The most rounds of boosted trees that tuning tries.",
            all => all.Accounts.BoostingRounds,
            (all, value) => all with { Accounts = all.Accounts with { BoostingRounds = value.Integer(10, 10_000) } }),
        new("accounts.block_degrees", Model, "The side of the blocks that are held out. 0 takes a tenth of the references' extent.",
            all => all.Accounts.BlockDegrees,
            (all, value) => all with { Accounts = all.Accounts with { BlockDegrees = value.Number(0, 180) } }),
    ];
}
