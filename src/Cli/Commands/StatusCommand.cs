using System.CommandLine;
using System.Text.Json;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline.Reading;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Cli.Commands;

internal sealed class StatusCommand : Command
{
    private readonly Terminal terminal;
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object." };

    public StatusCommand(Terminal terminal)
        : base("status", "Show the last commit, the model and its accuracy, what became of the records, and the lag.")
    {
        this.terminal = terminal;
        Add(json);
        this.SetStoppableAction(Run);
    }

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        ProjectFolder project = parsed.ProjectOf();
        Settings settings = SettingsReader.Load(project);
        Commit? head = new CommitLog(new OutputFolder(project)).Head();
        StreamPosition stream = head?.Stream ?? StreamPosition.Start;
        Dictionary<Topic, long>? lag = MeasureLag(project, settings, stream, stop);
        if (!parsed.GetValue(json))
        {
            new StatusPage(terminal).Print(project, settings, head, lag);
            return;
        }

        var status = new
        {
            Project = project.Root,
            settings.Description,
            Commit = head?.Number,
            head?.Time,
            head?.ProductVersion,
            settings.Years.FirstYear,
            head?.LastYear,
            head?.Model,
            head?.Samples,
            head?.Account,
            head?.Bookkeeping,
            Alerts = head?.Alerts ?? [],
            Counts = RecordCounts.Sum(stream.Counts.Values),
            Lag = lag?.Values.Sum(),
            Topics = Topics.All.ToDictionary(
                topic => topic, topic => new { Counts = stream.Counts.GetValueOrDefault(topic), Lag = lag?[topic] }),
            stream.Ties,
            stream.Lost,
            Totals = head?.Totals ?? [],
        };
        terminal.Output.WriteLine(JsonSerializer.Serialize(status, StoredJson.Indented));
    }

    /// <returns>Null if the broker cannot be reached, which should not hide the rest of the status.</returns>
    private Dictionary<Topic, long>? MeasureLag(ProjectFolder project, Settings settings, StreamPosition stream, CancellationToken stop)
    {
        try
        {
            using ITransport transport = Transport.Open(project, settings);
            return Lag.Of(transport.Describe(stop), stream.NextOffsets());
        }
        catch (Exception error) when (error is OperationalException or InputException)
        {
            terminal.Log(Severity.Warning, "lag_unknown", $"The lag is unknown. {error.Message}");
            return null;
        }
    }
}
