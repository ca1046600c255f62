using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Cli.Printing;

/// <summary>Turns a run's events into log lines, under its progress bar.</summary>
internal sealed class RunLog(Terminal terminal, ProgressBar bar, Settings settings)
{
    private readonly Lock observing = new();
    private readonly RunProgress progress = new(bar);
    private bool brokerIsDown;
    private long undefinedCells;

    public bool HasCommitted { get; private set; }

    public void Observe(RunEvent news)
    {
        lock (observing)
        {
            progress.Observe(news);
            WriteLog(news);
        }
    }

    private void WriteLog(RunEvent news)
    {
        switch (news)
        {
            case Notice notice:
                terminal.Log(notice.IsWarning ? Severity.Warning : Severity.Info, "notice", notice.Message);
                break;
            case BrokerUnreachable outage when !brokerIsDown:
                brokerIsDown = true;
                terminal.Log(Severity.Warning, "broker_down", $"{outage.Cause} Retrying.");
                break;
            case TopicsDescribed when brokerIsDown:
                brokerIsDown = false;
                terminal.Log(Severity.Info, "broker_up", "Kafka answers again.");
                break;
            case TrainingStarted training:
                string message = $"Training a model on {training.Samples:N0} samples, because {Wording.Reason(training.Reason)}.";
                terminal.Log(Severity.Info, "training", message, training);
                break;
            case AccountTrainingStarted training:
                string why = Wording.Reason(training.Reason);
                terminal.Log(Severity.Info, "training_account",
                    $"Training the account's model on {training.References:N0} references, because {why}.", training);
                break;
            case Predicted predicted:
                undefinedCells += predicted.Undefined;
                break;
            case Committed committed:
                WriteCommit(committed);
                break;
        }
    }

    private void WriteCommit(Committed news)
    {
        HasCommitted = true;
        Commit commit = news.Commit;
        RecordCounts total = RecordCounts.Sum(commit.Stream.Counts.Values);
        RecordCounts added = total - RecordCounts.Sum(news.Before?.Stream.Counts.Values ?? []);

        // Under another box or other years, the history was read again and its records are counted afresh.
        bool wasRecounted =
            news.Before?.Settings != commit.Settings && added is { Accepted: < 0 } or { Filtered: < 0 } or { Duplicate: < 0 };
        RecordCounts counts = wasRecounted ? total : added;
        string model = commit.Model is not null && commit.Model.Id != news.Before?.Model?.Id ? $", new model {commit.Model.Id}" : "";
        terminal.Log(
            Severity.Info,
            "commit",
            $"Commit {commit.Number}: {Wording.Counts(counts)}, {Wording.Quantity(news.FilesChanged, "file")} changed{model}.",
            new { Commit = commit.Number, Counts = counts, news.FilesChanged, Seconds = news.Took.TotalSeconds, Model = commit.Model?.Id });
        foreach (Alert alert in commit.NewAlerts())
        {
            terminal.Log(Severity.Warning, "alert", Terminal.Printable(StatusLines.Alert(alert)), alert);
        }

        if (undefinedCells > 0)
        {
            terminal.Log(
                Severity.Warning, "undefined", $"The NDVI equation has no value for {Wording.Quantity(undefinedCells, "cell-year")}, "
                + "where it is not positive, is above ndvi.max_mg_ha, or forest_fraction is missing. They are carried, or have no stock.");
            undefinedCells = 0;
        }

        if (counts.Rejected > 0)
        {
            terminal.Log(Severity.Warning, "rejects", "Messages were rejected. See why: streamcarbon query \"FROM rejects\"");
        }

        if (commit is { Model: not null, Samples.LayersChanged: true } && !commit.Samples.Suffice(settings)
            && news.Before?.Samples.LayersChanged != true)
        {
            terminal.Log(
                Severity.Warning, "layers", "The covariate layers have changed, but too few samples have them all. The old model stays.");
        }
    }
}
