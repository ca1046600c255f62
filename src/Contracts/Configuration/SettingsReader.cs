using Tomlyn;
using Tomlyn.Model;

namespace StreamCarbon.Contracts.Configuration;

/// <summary>Reads and checks settings. An unknown key is an error, so that a typing slip never passes as a default.</summary>
public static class SettingsReader
{
    private const string ClientPrefix = "kafka.client.";

    public static Settings Load(ProjectFolder project) => File.Exists(project.SettingsFile)
        ? Parse(File.ReadAllText(project.SettingsFile), project.SettingsFile)
        : throw new InputException(
            $"{project.Root} is not a project: it has no streamcarbon.toml. Pass --project DIR, or create one with `streamcarbon init`.");

    public static Settings Parse(string toml, string source)
    {
        TomlTable document = ParseToml(toml, source);
        CheckVersion(document, source);

        var settings = new Settings { Bookkeeping = new() { Enabled = document.ContainsKey(BookkeepingSettings.Table) } };
        var seen = new HashSet<string>();
        foreach ((string name, object value) in Flatten(document, prefix: ""))
        {
            settings = Apply(settings, name, new SettingValue($"{source}, {name}", value), source);
            seen.Add(name);
        }

        string? missing = SettingKeys.Required.FirstOrDefault(name => !seen.Contains(name));
        return missing is null ? Check(settings, source) : throw new InputException($"{source}: {missing} is missing.");
    }

    /// <summary>Settings that a commit stored, which can change rows, with the present ones that cannot.</summary>
    public static Settings Restore(Settings stored, Settings present) => SettingKeys.All
        .Where(key => key.Scope == SettingScope.Operation)
        .Aggregate(
            stored with { Kafka = present.Kafka },
            (settings, key) => key.Write(settings, new SettingValue(key.Name, key.Read(present))));

    /// <summary>Changes settings from command-line text, in order, and checks the result.</summary>
    /// <param name="changes">Each with the option that gave it, for errors.</param>
    public static Settings Override(Settings settings, IEnumerable<(string Option, string Name, string Text)> changes)
    {
        if (changes.Any(change => change.Name.StartsWith($"{BookkeepingSettings.Table}.", StringComparison.Ordinal)))
        {
            settings = settings with { Bookkeeping = settings.Bookkeeping with { Enabled = true } };
        }

        foreach ((string option, string name, string text) in changes)
        {
            string unquoted = text is ['"', .., '"'] && text.Count(letter => letter == '"') == 2 ? text[1..^1] : text;
            settings = Apply(settings, name.Replace("\"", ""), new SettingValue(option, unquoted, isUntyped: true), option);
        }

        return Check(settings, "settings");
    }

    internal static TomlTable ParseToml(string toml, string source)
    {
        try
        {
            return TomlSerializer.Deserialize<TomlTable>(toml) ?? [];
        }
        catch (TomlException error)
        {
            // The parser's own message can quote the line, and the line can hold a password.
            throw new InputException(
                $"{source}, line {error.Line}, column {error.Column}: this is not valid TOML in UTF-8, or repeats a key.");
        }
    }

    private static void CheckVersion(TomlTable document, string source)
    {
        if (!document.TryGetValue("format_version", out object? version))
        {
            return;
        }

        if (version is not (long)SettingsWriter.FormatVersion)
        {
            throw new InputException(
                $"{source}: format_version is {TomlText.Of(version)}, but this release reads {SettingsWriter.FormatVersion}. "
                + "Upgrade StreamCarbon.");
        }

        document.Remove("format_version");
    }

    private static IEnumerable<(string Name, object Value)> Flatten(TomlTable table, string prefix) =>
        table.SelectMany(entry => entry.Value is TomlTable inner
            ? Flatten(inner, $"{prefix}{entry.Key}.")
            : [(prefix + entry.Key, entry.Value)]);

    private static Settings Apply(Settings settings, string name, SettingValue value, string source)
    {
        if (name.StartsWith(ClientPrefix, StringComparison.Ordinal))
        {
            var client = settings.Kafka.Client.SetItem(name[ClientPrefix.Length..], value.ClientProperty());
            return settings with { Kafka = settings.Kafka with { Client = client } };
        }

        Setting setting = SettingKeys.All.FirstOrDefault(key => key.Name == name) ?? throw Unknown(name, source);
        return setting.Write(settings, value);
    }

    private static InputException Unknown(string name, string source)
    {
        string table = name.Split('.')[0];
        string[] keys = [.. SettingKeys.All.Where(key => key.Table == table).Select(key => key.Key)];
        string choices = keys.Length > 0
            ? $"[{table}] has {string.Join(", ", keys)}"
            : $"The tables are {string.Join(", ", SettingKeys.All.Select(key => key.Table).Distinct())}";
        return new InputException($"{source}: unknown setting {name}. {choices}.");
    }

    private static Settings Check(Settings settings, string source) => settings switch
    {
        { Years: var years } when years.FirstYear > years.LastYear =>
            throw new InputException($"{source}: the first year, {years.FirstYear}, is after the last, {years.LastYear}."),
        { GapFilling: { Enabled: true, RequiredLayers: [] } } =>
            throw new InputException($"{source}: gap_filling.required_layers must name an annual layer, to fill the others from."),
        _ when settings.GapFilling.RequiredLayers.Intersect(settings.Model.IgnoredLayers).FirstOrDefault() is string layer =>
            throw new InputException($"{source}: {layer} is in both gap_filling.required_layers and model.ignored_layers."),
        { Accounts.Period: Period period } when !settings.Years.Contains(period.Opening) || !settings.Years.Contains(period.Closing) =>
            throw new InputException($"{source}: accounts.period, {period}, must lie within the project's years."),
        { Accounts: { Period: not null, ClassLayer: string classes } } when !settings.Model.CategoricalLayers.Contains(classes) =>
            throw new InputException($"{source}: accounts.class_layer, {classes}, must be in model.categorical_layers, or it is averaged."),
        { Accounts: { OpeningLayer: "", OpeningSdLayer: not "" } } =>
            throw new InputException($"{source}: accounts.opening_sd_layer needs accounts.opening_layer."),
        { Model.Kind: ModelKind.Ndvi } when settings.GapFilling.Enabled || settings.ExtendsDegradation =>
            throw new InputException($"{source}: gap_filling.enabled and degradation.extend need model.kind = \"forest\"."),
        { Bookkeeping.StartYear: int start } when start > settings.Years.FirstYear =>
            throw new InputException($"{source}: bookkeeping.start_year, {start}, is after the project's first year."),
        _ => settings,
    };
}
