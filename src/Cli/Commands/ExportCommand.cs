using System.CommandLine;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Sinks.Maps;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Cli.Commands;

internal sealed class ExportCommand : Command
{
    private readonly Terminal terminal;
    private readonly Option<long?> commit = CommonOptions.Commit;

    private readonly Argument<string> map = new("MAP")
    {
        Description = $"A map of the report, for each hectare: {string.Join(", ", MapCatalog.Layers.Select(layer => layer.Name))}. "
            + "Or a column of a cell table as it is, such as stocks.agb_mg_ha.",
    };

    private readonly Argument<string?> file =
        new("FILE") { Description = "Where to write it. [default: MAP.tif]", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<string?> years =
        new("--years") { Description = "One year, or a first and a last. [default: all]", HelpName = "A-B" };
    private readonly Option<string?> box =
        new("--bbox") { Description = "The area, in degrees. [default: the project's]", HelpName = "W,S,E,N" };

    public ExportCommand(Terminal terminal)
        : base("export", "Write a map as a GeoTIFF, with a band for each year.")
    {
        this.terminal = terminal;
        Array.ForEach<Argument>([map, file], Add);
        Array.ForEach<Option>([years, box, commit], Add);
        this.SetStoppableAction(Run);
    }

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        string name = CommonOptions.NotAnOption(parsed.GetRequiredValue(map))!;
        using CommitQuery query = parsed.Query(parsed.GetValue(commit), stop);
        var export = new MapExport(
            query,
            name,
            parsed.GetValue(box) is string text ? SettingsReader.Override(query.Settings, [("--bbox", "grid.bbox", text)]).Grid.Box : null,
            parsed.GetValue(years) is null ? null : parsed.PeriodOf(years, query.Settings.Years with { LastYear = query.Commit.LastYear }));
        string path = CommonOptions.FileToWrite(parsed.GetValue(file) ?? $"{name}.tif", ".tif", ".tiff");
        long values = export.Write(path);
        string bands = export.Bands is [string first, .., string last] ? $"{export.Bands.Length} bands, {first} to {last}" : "one band";
        terminal.Print(values > 0
            ? $"Wrote {path}: {name}{(export.Unit is "" ? "" : $" in {export.Unit}")}, {bands}, with {Wording.Quantity(values, "value")}."
            : throw new InputException($"Commit {query.Commit.Number} has no value of {name} there, so nothing was written."));
    }
}
