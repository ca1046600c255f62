namespace StreamCarbon.Contracts.Configuration;

/// <summary>What must be done again when a setting changes. Each scope implies those before it.</summary>
public enum SettingScope
{
    /// <summary>Nothing: the setting cannot change a row.</summary>
    Operation,

    /// <summary>Every table is recomputed with the same model.</summary>
    Rows,

    /// <summary>The model is retrained.</summary>
    Model,

    /// <summary>The state is rebuilt from the topics.</summary>
    State,
}

/// <summary>One key of the settings file.</summary>
/// <param name="Name">The table and key, such as <c>model.trees</c>.</param>
internal sealed record Setting(
    string Name,
    SettingScope Scope,
    string Help,
    Func<Settings, object> Read,
    Func<Settings, SettingValue, Settings> Write)
{
    public string Table => Name[..Name.IndexOf('.')];

    public string Key => Name[(Table.Length + 1)..];
}
