using System.Text;

namespace StreamCarbon.Contracts.Configuration;

/// <summary>Spells settings in TOML, with every default written out.</summary>
public static class SettingsWriter
{
    public const int FormatVersion = 1;

    /// <summary>The commented file that a new project starts with.</summary>
    public static string ForPeople(Settings settings)
    {
        string[] unasked =
        [
            settings.Kafka == new KafkaSettings() ? "kafka" : "",
            settings.Zones == new ZoneSettings() ? "zones" : "",
            Write(settings, AccountKeys.All, forPeople: false) == Write(new Settings(), AccountKeys.All, forPeople: false)
                ? "accounts"
                : "",
        ];
        string text = Write(settings, SettingKeys.All.Where(key => !unasked.Contains(key.Table)), forPeople: true);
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
