using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Contracts.Configuration;

namespace StreamCarbon.Carbon.Accounts;

/// <summary>Where an account's settings do not fit the project's layers. None is an error, since a layer may still arrive.</summary>
public static class LayerDoubts
{
    /// <param name="opening">The static layers, and the annual ones of the opening year.</param>
    /// <param name="closing">The annual layers of the closing year.</param>
    /// <param name="sources">What is made of them.</param>
    public static IEnumerable<string> Of(Layer[] opening, Layer[] closing, ChangeSource[] sources, AccountSettings settings)
    {
        (int first, int last) = settings.Period!.Value;
        string[] layers = [.. opening.Concat(closing).Select(layer => layer.Name).Distinct().Order(StringComparer.Ordinal)];
        string[] unused = [settings.OpeningSdLayer, .. settings.IgnoredLayers];
        foreach (string layer in layers.Except(sources.Select(source => source.Layer)).Except(unused))
        {
            int lacking = opening.Any(known => known.Name == layer) ? last : first;
            yield return $"The account does not use the layer {layer}, which has nothing for {lacking}.";
        }

        if (sources.All(source => source.Kind != SourceKind.Change))
        {
            yield return $"The account has no layer with both {first} and {last}, so nothing shows it where biomass changed.";
        }

        (string Key, IEnumerable<string> Names)[] named =
        [
            ("opening_sd_layer", new[] { settings.OpeningSdLayer }.Except([""])),
            ("plantation_layer", new[] { settings.PlantationLayer }.Except(["", new AccountSettings().PlantationLayer])),
            ("ignored_layers", settings.IgnoredLayers),
            ("texture_layers", settings.TextureLayers.Except(["*"])),
            ("keep", settings.Keep.Except(ChangeCovariates.AllNames(sources))),
            ("groups", settings.Groups.Select(pair => pair.Split('=')[0])),
        ];
        foreach ((string key, string name) in named.SelectMany(entry => entry.Names.Except(layers), (entry, name) => (entry.Key, name)))
        {
            yield return $"accounts.{key} names {name}, but no such layer is static, or of {first} or {last}.";
        }
    }
}
