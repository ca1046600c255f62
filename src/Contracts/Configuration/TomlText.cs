using System.Collections;
using System.Globalization;
using Tomlyn.Model;

namespace StreamCarbon.Contracts.Configuration;

/// <summary>Spells single values in TOML, for a settings file whose comments and order are ours.</summary>
internal static class TomlText
{
    public static string Of(object? value) => value switch
    {
        string text => $"\"{string.Concat(text.Select(Escape))}\"",
        NamedFile file => Of(file.Path),
        bool boolean => boolean ? "true" : "false",
        TomlTable => "a table",
        IEnumerable items => $"[{string.Join(", ", items.Cast<object?>().Select(Of))}]",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private static string Escape(char letter) => letter switch
    {
        '"' or '\\' => $"\\{letter}",
        _ when char.IsControl(letter) => $"\\u{(int)letter:X4}",
        _ => letter.ToString(),
    };
}
