using System.Text;

namespace StreamCarbon.Contracts.Configuration;

/// <summary>Spells settings in TOML, with every default written out.</summary>
public static class SettingsWriter
{
    public const int FormatVersion = 1;

    /// <summary>The commented file that a new project starts with.</summary>
    public static string ForPeople(Settings settings)
    {
        bool mentionsKafka = settings.Kafka != new KafkaSettings();
        string text = Write(settings, SettingKeys.All.Where(key => mentionsKafka || key.Table != "kafka"), withComments: true);
        IEnumerable<string> client = settings.Kafka.Client.Select(entry => $"{TomlText.Of(entry.Key)} = {TomlText.Of(entry.Value)}\n");
        return settings.Kafka.Client.IsEmpty ? text : $"{text}\n[kafka.client]\n{string.Concat(client)}";
    }

    /// <summary>
    /// The keys of the given scope and wider, in one spelling: equal text means that nothing in that scope changed.
    /// <c>[kafka.client]</c>, which may hold secrets, is never part of it.
    /// </summary>
    public static string Canonical(Settings settings, SettingScope scope) =>
        Write(settings, SettingKeys.All.Where(key => key.Scope >= scope), withComments: false);

    private static string Write(Settings settings, IEnumerable<Setting> keys, bool withComments)
    {
        StringBuilder text = new StringBuilder("format_version = ").Append(FormatVersion).Append('\n');
        foreach (IGrouping<string, Setting> table in keys.GroupBy(key => key.Table))
        {
            text.Append("\n[").Append(table.Key).Append("]\n");
            foreach (Setting key in table)
            {
                if (withComments)
                {
                    text.Append("# ").Append(key.Help).Append('\n');
                }

                text.Append(key.Key).Append(" = ").Append(TomlText.Of(key.Read(settings))).Append('\n');
            }
        }

        return text.ToString();
    }
}
