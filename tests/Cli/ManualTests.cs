using System.Text.RegularExpressions;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Tests.Cli;

/// <summary>The reference pages against the code.</summary>
public sealed partial class ManualTests
{
    [Fact]
    public void The_settings_page_has_every_key_with_its_default_and_no_other()
    {
        string[] rows =
            [.. File.ReadLines(InRepository("docs/settings.md")).Where(line => line.StartsWith("| `", StringComparison.Ordinal))];

        Assert.Equal(
            SettingKeys.All.Select(
                key => (key.Name, SettingKeys.Required.Contains(key.Name) ? "required" : TomlText.Of(key.Read(new Settings())))),
            rows.Select(row => row.Split('|')).Select(cells => (cells[1].Trim(' ', '`'), cells[2].Trim(' ', '`'))));
    }

    [Fact]
    public void The_tables_page_has_every_column()
    {
        string page = File.ReadAllText(InRepository("docs/tables.md"));
        IEnumerable<string> columns =
            OutputTables.All.SelectMany(table => table.Columns).Select(column => SdOfAValue().Replace(column.Name, "_"));

        Assert.All(columns, column => Assert.Contains($"`{column}`", page));
    }

    /// <summary>The page explains the SD columns once, for all values.</summary>
    [GeneratedRegex("(_residual|_model|_factor)?_sd_")]
    private static partial Regex SdOfAValue();
}
