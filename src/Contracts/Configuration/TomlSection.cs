using System.Text;
using Tomlyn.Model;

namespace StreamCarbon.Contracts.Configuration;

/// <summary>A table of a TOML file that knows where it stands, for errors.</summary>
internal sealed class TomlSection(string place, object value)
{
    public IEnumerable<string> Keys => Table.Keys;

    private TomlTable Table => value as TomlTable ?? throw Wrong("this must be a table");

    public SettingValue? this[string key] => Table.TryGetValue(key, out object? found) ? new SettingValue($"{place}.{key}", found) : null;

    /// <summary>The text of a file that is built into this assembly.</summary>
    public static string BuiltIn(string name)
    {
        using var reader = new StreamReader(typeof(TomlSection).Assembly.GetManifestResourceStream(name)!, Encoding.UTF8);
        return reader.ReadToEnd();
    }

    public SettingValue Required(string key) => this[key] ?? throw Missing(key);

    public TomlSection? Inner(string key) => Table.TryGetValue(key, out object? found) ? new TomlSection($"{place}.{key}", found) : null;

    public TomlSection RequiredInner(string key) => Inner(key) ?? throw Missing(key);

    public IEnumerable<TomlSection> List(string key) => !Table.TryGetValue(key, out object? found) ? []
        : found is IEnumerable<object> items ? items.Select(item => new TomlSection($"{place}.{key}", item))
        : throw Wrong($"{key} must be a list of tables");

    public TomlSection Allow(params string[] keys) =>
        Table.Keys.Except(keys).FirstOrDefault() is string unknown
            ? throw Wrong($"unknown key {unknown}. It takes {string.Join(", ", keys)}")
            : this;

    public InputException Wrong(string cause) => new($"{place}: {cause}.");

    private InputException Missing(string key) => Wrong($"{key} is missing");
}
