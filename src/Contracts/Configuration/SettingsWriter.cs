using System.Text;

namespace StreamCarbon.Contracts.Configuration;

/// <summary>Spells settings in TOML, with every default written out.</summary>
public static class SettingsWriter
{
    public const int FormatVersion = 1;

    /// <summary>Left out of a new file while all their keys have their defaults.</summary>
    private static readonly string[] OptionalTables = ["ndvi", "kafka", "zones", "accounts", "alerts", BookkeepingSettings.Table];

    /// <summary>The commented file that a new project starts with.</summary>
    public static string ForPeople(Settings settings)
    {
        bool IsUnasked(string table) => OptionalTables.Contains(table) && (table, settings.Model.Kind) != ("ndvi", ModelKind.Ndvi)
            && SettingKeys.All.Where(key => key.Table == table)
                .All(key => TomlText.Of(key.Read(settings)) == TomlText.Of(key.Read(new Settings())));
        string text = Write(settings, SettingKeys.All.Where(key => !IsUnasked(key.Table)), forPeople: true);
        IEnumerable<string> client = settings.Kafka.Client.Select(entry => $"{TomlText.Of(entry.Key)} = {TomlText.Of(entry.Value)}\n");
        return settings.Kafka.Client.IsEmpty ? text : $"{text}\n[kafka.client]\n{string.Concat(client)}";
    }

    /// <summary>
    /// The keys of the given scope and wider, in one spelling: equal text means that nothing in that scope changed.
    /// A file is named by the hash of its content.
    /// <c>[kafka.client]</c>, which may hold secrets, is never part of it.
    /// </summary>
    public static string Canonical(Settings settings, SettingScope scope) =>
        Write(settings, SettingKeys.All.Where(key => key.Scope >= scope), forPeople: false);

    private static string Write(Settings settings, IEnumerable<Setting> keys, bool forPeople)
    {
        StringBuilder text = new StringBuilder("format_version = ").Append(FormatVersion).Append('\n');
        foreach (IGrouping<string, Setting> table in keys.GroupBy(key => key.Table))
        {
            text.Append("\n[").Append(table.Key).Append("]\n");
            foreach (Setting key in table)
            {
                if (forPeople)
                {
                    text.Append("# ").Append(key.Help).Append('\n');
                }

                object value = key.Read(settings) is NamedFile file && !forPeople ? file.ArchivedName : key.Read(settings);
                text.Append(key.Key).Append(" = ").Append(TomlText.Of(value)).Append('\n');
            }
        }

        return text.ToString();
    }
}
