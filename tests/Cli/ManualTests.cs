using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using StreamCarbon.Cli;
using StreamCarbon.Cli.Monitoring;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks.Maps;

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

    [Fact]
    public void The_commands_page_has_every_command_and_no_other() =>
        Assert.Equal(Root().Subcommands.Select(command => command.Name), FirstColumn(Manual.Text("docs/commands.md")));

    [Fact]
    public void The_reports_page_has_every_map_with_its_unit()
    {
        string section = Manual.Text("docs/reports.md").Split("\n## ").Single(part => part.StartsWith("Maps", StringComparison.Ordinal));
        string[] rows = section.Split('\n');

        Assert.Equal(
            MapCatalog.Layers.Select(layer => (layer.Name, layer.Unit)),
            rows.SelectMany(row => FirstColumn(row), (row, name) => (name, row.Split('|')[2].Trim())));
    }

    [Fact]
    public void Every_field_of_every_schema_is_on_the_page_of_its_topic() => Assert.All(Topics.All, topic =>
    {
        string page = topic switch { Topic.LandUse => "bookkeeping", Topic.Inventory => "ndvi", _ => "records" };
        JsonNode schema = JsonNode.Parse(Manual.Text($"schemas/{topic.Name()}.schema.json"))!;

        string text = Manual.Text($"docs/{page}.md") + Manual.Text("docs/records.md");
        Assert.All(schema["properties"]!.AsObject(), field => Assert.Contains($"`{field.Key}`", text));
    });

    [Fact]
    public async Task The_operations_page_has_every_metric_and_no_other()
    {
        using var project = new TestProject(new MemoryTopics());
        using var text = new MemoryStream();
        var metrics = new RunMetrics();
        await project.Send(SmallWorld.Everything).RunAsync(new RunOptions { Observer = metrics.Observe });

        await metrics.ExportAsync(text, Cancellation);

        static IEnumerable<string> Names(string text) => Metric().Matches(text).Select(name => name.Value).Distinct().Order();
        Assert.Equal(Names(Encoding.UTF8.GetString(text.ToArray())), Names(Manual.Text("docs/operations.md")));
    }

    [Fact]
    public async Task The_sql_on_the_tables_page_runs_in_plain_duckdb()
    {
        using var project = new TestProject(new MemoryTopics());
        await project.Send(SmallWorld.Everything).RunAsync();

        string[] queries = [.. Manual.Blocks("docs/tables.md", "sql").SelectMany(block => block.Trim().TrimEnd(';').Split(';'))];

        Assert.NotEmpty(queries);
        Assert.All(queries, sql => Assert.NotEmpty(Published.PlainDuckDb(sql.Replace("'out/", $"'{project["out"]}/"))));
    }

    [Fact]
    public void Every_command_line_on_any_page_is_one_that_the_tool_takes()
    {
        string[] lines =
        [
            .. from page in Manual.Pages
               from line in CommandLine().Matches(string.Concat(Manual.Blocks(page, "sh")).Replace("\\\n", ""))
               select line.Groups[1].Value.Replace("[", "").Replace("]", ""),
        ];

        Assert.NotEmpty(lines);
        Assert.All(lines, line =>
        {
            // An option that does not exist could otherwise pass for a file's name.
            ParseResult parsed = Root().Parse(line);
            Assert.Empty(parsed.Errors);
            Assert.DoesNotContain(parsed.CommandResult.Tokens, token => token.Type == TokenType.Argument && token.Value is ['-', '-', ..]);
        });
    }

    [Fact]
    public void Every_link_within_the_repository_leads_somewhere() => Assert.All(Manual.Pages, page =>
        Assert.All(Link().Matches(Manual.Text(page)), link =>
        {
            (string path, string anchor) = (link.Groups[1].Value, link.Groups[2].Value);
            string target = path is "" ? page : Path.Combine(Path.GetDirectoryName(page)!, path);
            Assert.True(Path.Exists(InRepository(target)), target);
            if (anchor is not "")
            {
                IEnumerable<string> headings = Manual.Text(target).Split('\n').Where(line => line.StartsWith('#'));
                Assert.Contains(
                    anchor, headings.Select(line => NotInAnchor().Replace(line, "").Trim().Replace(' ', '-').ToLowerInvariant()));
            }
        }));

    private static RootCommand Root() => Tool.Build(new Terminal(() => Stream.Null, TextWriter.Null, TextWriter.Null));

    /// <summary>The names in code type that start a table's rows.</summary>
    private static IEnumerable<string> FirstColumn(string text) =>
        from row in text.Split('\n')
        where row.StartsWith("| `", StringComparison.Ordinal)
        from name in row.Split('|')[1].Split(',')
        select name.Trim(' ', '`');

    [GeneratedRegex("streamcarbon_[a-z_0-9]+")]
    private static partial Regex Metric();

    /// <summary>Up to a comment or a redirection.</summary>
    [GeneratedRegex("""(?m)^streamcarbon ((?:"[^"]*"|[^#<>|\n])*)""")]
    private static partial Regex CommandLine();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]*)#?([^)]*)\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex NotInAnchor();

    /// <summary>The page explains the SD columns once, for all values.</summary>
    [GeneratedRegex("(_residual|_model|_factor)?_sd_")]
    private static partial Regex SdOfAValue();
}
