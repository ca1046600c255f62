using System.CommandLine;
using StreamCarbon.Carbon.Ndvi;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Pipeline.Provinces;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Cli.Commands;

internal sealed class NdviSinksCommand : Command
{
    private readonly Terminal terminal;
    private readonly Option<string?> first =
        new("--from") { Description = "The first period, as in 1982-1986.", HelpName = "A-B", Required = true };
    private readonly Option<string?> last = new("--to") { Description = "The second, as in 1995-1999.", HelpName = "A-B", Required = true };
    private readonly Option<int> draws = NdviCommand.Draws("Monte Carlo draws of the coefficients.");
    private readonly Option<string> format = CommonOptions.Format;

    public NdviSinksCommand(Terminal terminal)
        : base("sinks", "Show each zone's carbon in two periods, and its sink between them. A gain is positive.")
    {
        this.terminal = terminal;
        Array.ForEach<Option>([first, last, draws, format], Add);
        this.SetStoppableAction(Run);
    }

    private static (string, Func<ZoneSink, object?>)[] Columns(string name, string unit, Func<ZoneSink, Simulated> of) =>
    [
        ($"{name}_{unit}", zone => of(zone).Value),
        ($"{name}_sd_{unit}", zone => of(zone).Sd),
        ($"{name}_coefficient_sd_{unit}", zone => of(zone).CoefficientSd),
        ($"{name}_q05_{unit}", zone => of(zone).Q05),
        ($"{name}_q95_{unit}", zone => of(zone).Q95),
    ];

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        Commit head = parsed.Head();
        var queries = new ProvinceQueries(parsed.ProjectOf(), head);
        (Period from, Period to) = (parsed.PeriodOf(first, queries.Settings.Years), parsed.PeriodOf(last, queries.Settings.Years));
        ZoneSink[] zones = head.Model is null ? throw new InputException(Wording.Model(head, queries.Settings))
            : to.Opening <= from.Closing ? throw new InputException("The period of --to must begin after that of --from ends.")
            : queries.Sinks(from, to, parsed.GetValue(draws), stop);
        if (zones.Length == 0)
        {
            throw new InputException($"No forest has a biomass in both {from} and {to}. Is there ndvi_total for those years?");
        }

        if (parsed.GetValue(format) == "table")
        {
            PrintForPeople(zones, from, to);
            return;
        }

        new ResultPrinter(terminal).Print<ZoneSink>(
            parsed.GetRequiredValue(format),
            zones,
            [
                ("zone", zone => zone.Zone),
                ("forest_area_ha", zone => zone.ForestHa),
                .. Columns("first", "mgc", zone => zone.FirstMgc),
                .. Columns("last", "mgc", zone => zone.LastMgc),
                .. Columns("sink", "mgc_yr", zone => zone.SinkMgcYr),
                ("outside_applicability_ha", zone => zone.OutsideHa),
                ("left_out_ha", zone => zone.LeftOutHa),
            ]);
    }

    private void PrintForPeople(ZoneSink[] zones, Period from, Period to)
    {
        static string Teragrams(Simulated figure) => $"{figure.Value / 1e6:N2} +- {figure.Sd / 1e6:N2}";
        terminal.Print("In TgC, +- one SD. A sink is positive. --format csv gives exact figures and intervals.");
        TextTable.Print(
            terminal,
            ["zone", "forest, ha", $"{from}", $"{to}", "sink a year", "coefficients' SD", "beyond the fit", "left out, ha"],
            zones.Select(zone => (string[])
            [
                zone.Zone, $"{zone.ForestHa:N0}", Teragrams(zone.FirstMgc), Teragrams(zone.LastMgc), Teragrams(zone.SinkMgcYr),
                $"{zone.SinkMgcYr.CoefficientSd / 1e6:N2}", $"{100 * zone.OutsideHa / zone.ForestHa:F0} %", $"{zone.LeftOutHa:N0}",
            ]),
            column => column == 0);
    }
}
