using System.CommandLine;
using StreamCarbon.Cli.Monitoring;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Cli.Commands;

internal sealed class RunCommand : Command
{
    private readonly Terminal terminal;
    private readonly Option<bool> follow = new("--follow") { Description = "Keep committing as records arrive, until SIGTERM or Ctrl+C." };
    private readonly Option<bool> retrain = new("--retrain") { Description = "Train a new model, whether or not one is due." };
    private readonly Option<bool> acceptLoss = CommonOptions.AcceptLoss;

    private readonly Option<string?> listen = new("--listen")
    {
        Description = "Serve the live report, /metrics and /healthz. A port alone means loopback; 0.0.0.0:PORT means every interface.",
        HelpName = "ADDR",
    };

    public RunCommand(Terminal terminal)
        : base("run", "Process the topics up to their present end, and commit the revised tables.")
    {
        this.terminal = terminal;
        Array.ForEach<Option>([follow, retrain, listen, acceptLoss], Add);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken stop)
    {
        ProjectFolder project = parsed.ProjectOf();
        Settings settings = SettingsReader.Load(project);
        RunMetrics? metrics = parsed.GetValue(listen) is null ? null : new RunMetrics();
        using var report = new LiveReport(project, settings);
        await using MonitorServer? server =
            metrics is null ? null : await MonitorServer.StartAsync(parsed.GetValue(listen)!, metrics, report);
        if (server is not null)
        {
            terminal.Log(Severity.Info, "listening", $"Serving {server.Address}/ with /metrics and /healthz.", new { server.Address });
        }

        using ITransport transport = Transport.Open(project, settings);
        RunLog? log = null;
        Task<Commit?> Run(ProgressBar bar)
        {
            log = new RunLog(terminal, bar, settings);
            var options = new RunOptions
            {
                Follow = parsed.GetValue(follow),
                Retrain = parsed.GetValue(retrain),
                AcceptLoss = parsed.GetValue(acceptLoss),
                Observer = metrics is null ? log.Observe : (Action<RunEvent>)metrics.Observe + log.Observe,
            };
            return new Processor(project, settings, transport, options).RunAsync(stop);
        }

        if (await (parsed.GetValue(follow) ? Run(new ProgressBar(null)) : terminal.WithProgressAsync(Run)) is Commit head)
        {
            terminal.Print(log!.HasCommitted ? $"The tables are at commit {head.Number}." : $"Nothing new since commit {head.Number}.");
            Summarise(head, settings);
        }
    }

    private void Summarise(Commit head, Settings settings)
    {
        terminal.Print(Wording.Model(head, settings));
        terminal.Warn(Wording.InventoryWarnings(head, settings));
        if (head.Model is { Errors: null or { RangeKm: null } } model)
        {
            terminal.Print($"Uncertainty: {Wording.Errors(model, settings)}.");
        }

        if (head.Account is AccountStatus account)
        {
            terminal.Print(Wording.Account(account, settings));
            terminal.Warn(Wording.AccountWarnings(account, settings));
        }

        if (head.Bookkeeping is BookkeepingStatus books)
        {
            terminal.Print(Wording.Books(books));
            terminal.Warn(Wording.BookWarnings(head, settings));
        }
    }
}
