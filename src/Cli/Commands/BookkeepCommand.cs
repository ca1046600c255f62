using System.CommandLine;
using System.Data;
using StreamCarbon.Carbon.Bookkeeping;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.LandUse;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Ingest.References;
using StreamCarbon.Ingest.References.Regions;

namespace StreamCarbon.Cli.Commands;

internal sealed class BookkeepCommand : Command
{
    private static readonly (string Name, Func<LandFlows, double> Value)[] Columns =
    [
        ("land_use_mgc", flows => flows.TotalMgc),
        .. Enum.GetValues<LandHistory>().Select(ColumnOf),
        ("immediate_mgc", flows => Enum.GetValues<LandHistory>().Sum(history => flows.ImmediateMgc(history))),
        ("legacy_mgc", flows => Enum.GetValues<LandHistory>().Sum(history => flows.LegacyMgc(history))),
        ("capped_ha", flows => flows.CappedHa),
        ("capped_harvest_mgc", flows => flows.CappedHarvestMgc),
    ];

    private readonly Terminal terminal;
    private readonly TableReadingOptions reading = new();
    private readonly Option<string> format = CommonOptions.Format;
    private readonly Option<bool> byRegion = new("--by-region") { Description = "A row for each region and year, and not their sum." };
    private readonly Option<bool> showParameters =
        new("--show-parameters") { Description = "Print the built-in parameters, to copy and edit." };

    private readonly Argument<string?> file = new("FILE")
    {
        Description = "Transitions: year, region, from, to, and area_ha, carbon_mgc or value. Optionally kind and pft.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string?> areas =
        new("--areas") { Description = "What each region starts with: region, and a column for each kind of land.", HelpName = "FILE" };

    private readonly Option<string?> pfts =
        new("--pfts") { Description = "What grows on land that is not named after a PFT: region, land, pft, share.", HelpName = "FILE" };

    private readonly Option<string?> parameters =
        new("--parameters") { Description = "A TOML file in the place of the built-in parameters.", HelpName = "FILE" };

    private readonly Option<string[]> unit =
        CommonOptions.Repeated("--unit", "quantity=unit", "The unit of the areas and of value, as in --unit area=Mha --unit carbon=PgC.");

    private readonly Option<int?> until =
        new("--until") { Description = "The last year. [default: that of the last transition]", HelpName = "YEAR" };

    public BookkeepCommand(Terminal terminal)
        : base(
            "bookkeep",
            "Run the bookkeeping model alone on a table of transitions by region, and print its emissions. It needs no project.")
    {
        this.terminal = terminal;
        Add(file);
        Array.ForEach<Option>([areas, pfts, unit, parameters, showParameters, until, byRegion, format, .. reading.All], Add);
        this.SetStoppableAction(Run);
    }

    private static (string, Func<LandFlows, double>) ColumnOf(LandHistory history) =>
        ($"{history.ToString().ToLowerInvariant()}_mgc", flows => flows.ImmediateMgc(history) + flows.LegacyMgc(history));

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        if (parsed.GetValue(showParameters))
        {
            terminal.Output.Write(BookkeepingParameters.BuiltInText);
            return;
        }

        var chosen = BookkeepingParameters.In(
            SettingFiles.Read(new NamedFile(".toml", parsed.GetValue(parameters) ?? ""), Environment.CurrentDirectory));
        var files = new RegionalFiles(
            CommonOptions.NotAnOption(parsed.GetValue(file)) ?? throw new InputException("Name the table of transitions. See --help."),
            parsed.GetValue(areas) ?? throw new InputException("Name the areas that the regions start with, as in --areas areas.csv."),
            parsed.GetValue(pfts),
            parsed.Pairs(unit),
            reading.Read(parsed));
        RegionalLand[] regions = TransitionsFile.Read(files, chosen);
        int[] given = [.. regions.SelectMany(region => region.Transitions).Select(year => year.Key)];
        (int first, int last) = (given.Min(), parsed.GetValue(until) ?? given.Max());
        if (last < first || last > YearSettings.Latest)
        {
            throw new InputException($"--until {last} is not a year from {first}, that of the first transition, to {YearSettings.Latest}.");
        }

        (string Region, int Year, LandFlows Flows)[] rows =
        [
            .. from region in regions
               let book = new LandBook(region.Opening, chosen)
               from year in Enumerable.Range(first, last - first + 1)
               select (parsed.GetValue(byRegion) ? region.Name : ZoneTotals.All, year, book.Advance([.. region.Transitions[year]])),
        ];
        stop.ThrowIfCancellationRequested();
        Print(rows, parsed.GetRequiredValue(format));
        terminal.Warn(Wording.Capped(rows.Sum(row => row.Flows.CappedHa), rows.Sum(row => row.Flows.CappedHarvestMgc)));
    }

    private void Print((string Region, int Year, LandFlows Flows)[] rows, string formatName)
    {
        var sums =
            from row in rows
            orderby row.Year
            group row.Flows by (row.Year, row.Region) into parts
            select (object?[])[parts.Key.Year, parts.Key.Region, .. Columns.Select(column => (object)parts.Sum(column.Value))];
        new ResultPrinter(terminal).Print(formatName, ["year", "region", .. Columns.Select(column => column.Name)], [.. sums]);
    }
}
