using System.Globalization;
using System.Text;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline.Reading;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Publishing;

namespace StreamCarbon.Pipeline.Committing;

/// <summary>What follows from a commit. Each job keeps a cursor, so whatever a crash leaves undone is done by the next run.</summary>
internal sealed class Publisher(RunContext run, ITransport transport) : IDisposable
{
    /// <summary>How long a stopping run waits for a broker to take the last updates.</summary>
    private static readonly TimeSpan PatienceAtStop = TimeSpan.FromSeconds(5);

    private readonly CancellationTokenSource patience = CancellationTokenSource.CreateLinkedTokenSource(run.Abort);
    private bool hasCheckedCopies;

    public Commit Publish(Commit commit)
    {
        run.Begin(CommitStep.CopyTables);
        var tables = new CurrentTables(run.Output);
        tables.CatchUp(commit);
        if (!hasCheckedCopies)
        {
            tables.RestoreDeleted(commit);
            hasCheckedCopies = true;
        }

        run.Begin(CommitStep.WriteDeltaLog);
        new DeltaLog(run.Output).CatchUp(commit);
        return commit;
    }

    /// <summary>Comes after <see cref="Publish"/>, so a monitor that hears of a commit finds its files in place.</summary>
    public void Announce(Commit commit)
    {
        run.Begin(CommitStep.SendUpdate);
        using CancellationTokenRegistration countdown = run.Stop.Register(() => patience.CancelAfter(PatienceAtStop));
        try
        {
            new Updates(run.Output).CatchUp(commit, run.Settings.SendsUpdates ? Send : null);
        }
        catch (Exception error) when (error is OperationCanceledException or BrokerUnavailableException && run.Stop.IsCancellationRequested)
        {
            run.Report(new Notice($"The update for commit {commit.Number} was not sent. The next run sends it.", IsWarning: true));
            return;
        }

        if (run.Settings.SendsUpdates)
        {
            transport.ReportProgress(commit.Stream.NextOffsets());
        }
    }

    public void Dispose() => patience.Dispose();

    private void Send(long commit, byte[] json)
    {
        var message = new Message(Encoding.UTF8.GetBytes(commit.ToString(CultureInfo.InvariantCulture)), json);
        BrokerRetry.Run(run.Options, () => transport.Append(Topics.Updates, [message], patience.Token), patience.Token);
    }
}
