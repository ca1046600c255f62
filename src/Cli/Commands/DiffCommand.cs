using System.CommandLine;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline;
using StreamCarbon.Pipeline.Auditing;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Cli.Commands;

internal sealed class DiffCommand : Command
{
    private static readonly string[] Order =
    [
        "The split takes the new disturbance first, with the old covariates and model; then the new covariates; and then the new model.",
        "Other is what settings or a release changed, and the stock that a new year starts with.",
    ];

    private readonly Terminal terminal;
    private readonly Argument<long> earlier = new("A") { Description = "The earlier commit's number." };
    private readonly Argument<long?> later =
        new("B") { Description = "The later one's. [default: the newest]", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<string?> zone = new("--zone") { Description = "Only this zone.", HelpName = "NAME" };
    private readonly Option<int?> year = new("--year") { Description = "Only this year.", HelpName = "YEAR" };
    private readonly Option<string> format = CommonOptions.Format;

    public DiffCommand(Terminal terminal)
        : base("diff", "Show how each zone's totals moved between two commits, split into new disturbance, new covariates and a new model.")
    {
        this.terminal = terminal;
        Array.ForEach<Argument>([earlier, later], Add);
        Array.ForEach<Option>([zone, year, format], Add);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken stop)
    {
        ProjectFolder project = parsed.ProjectOf();
        (long from, long to) = (parsed.GetValue(earlier), parsed.GetValue(later) ?? parsed.Head().Number);
        if (from > to)
        {
            throw new InputException(
                parsed.GetValue(later) is null ? $"There is no commit {from}." : $"Name the earlier commit first: diff {to} {from}.");
        }

        string? wanted = parsed.GetValue(zone)?.Normalize();
        if (wanted is not null && !HasZone(parsed, from, wanted, stop) && !HasZone(parsed, to, wanted, stop))
        {
            throw new InputException($"Neither commit has totals for the zone \"{wanted}\".");
        }

        if (parsed.GetValue(year) is int only && !HasYear(parsed, from, only, stop) && !HasYear(parsed, to, only, stop))
        {
            throw new InputException($"Neither commit has the year {only}.");
        }

        Settings settings = SettingsReader.Load(project);
        using ITransport topics = Transport.Open(project, settings);
        TotalChange[] changes = await terminal.WithProgressAsync(async bar =>
        {
            using var diff = new CommitDiff(project, settings, topics, new RunOptions { Observer = new RunProgress(bar).Observe });
            return await diff.RunAsync(from, to, stop);
        });
        changes =
        [
            .. changes.Where(change => (wanted ?? change.Zone) == change.Zone && (parsed.GetValue(year) ?? change.Year) == change.Year)
                .OrderBy(change => change.Zone != ZoneTotals.All)
                .ThenBy(change => change.Zone, StringComparer.Ordinal)
                .ThenBy(change => change.Year),
        ];
        if (parsed.GetValue(format) == "table")
        {
            PrintForPeople(changes, from, to);
            return;
        }

        terminal.Log(Severity.Info, "note", string.Join(' ', Order));
        new ResultPrinter(terminal).Print(
            parsed.GetRequiredValue(format),
            changes,
            ("zone", change => change.Zone),
            ("year", change => change.Year),
            ("quantity", change => change.Quantity),
            ("before_mgc", change => change.BeforeMgc),
            ("after_mgc", change => change.AfterMgc),
            ("change_mgc", change => change.ChangeMgc),
            ("disturbance_mgc", change => change.DisturbanceMgc),
            ("covariates_mgc", change => change.CovariatesMgc),
            ("model_mgc", change => change.ModelMgc),
            ("other_mgc", change => change.OtherMgc));
    }

    private static bool HasZone(ParseResult parsed, long commit, string name, CancellationToken stop)
    {
        using CommitQuery query = parsed.Query(commit, stop);
        return query.Rows($"SELECT 1 FROM totals WHERE zone = {CommitQuery.Literal(name)}").Count > 0;
    }

    private static bool HasYear(ParseResult parsed, long commit, int year, CancellationToken stop)
    {
        using CommitQuery query = parsed.Query(commit, stop);
        return year >= query.Settings.Years.FirstYear && year <= query.Commit.LastYear;
    }

    private void PrintForPeople(TotalChange[] changes, long from, long to)
    {
        if (changes.Length == 0)
        {
            terminal.Print($"Nothing moved from commit {from} to {to}.");
            return;
        }

        static string Signed(double mgc) => $"{mgc:+#,0;-#,0;0}";
        terminal.Print($"From commit {from} to {to}, in MgC.");
        Array.ForEach(Order, terminal.Print);
        TextTable.Print(
            terminal,
            ["zone", "year", "total", "before", "after", "change", "disturbance", "covariates", "model", "other"],
            changes.Select(change => (string[])
            [
                change.Zone, $"{change.Year}", change.Quantity, $"{change.BeforeMgc:N0}", $"{change.AfterMgc:N0}", Signed(change.ChangeMgc),
                Signed(change.DisturbanceMgc), Signed(change.CovariatesMgc), Signed(change.ModelMgc), Signed(change.OtherMgc),
            ]),
            column => column is 0 or 2);
    }
}
