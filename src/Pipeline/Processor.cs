using System.Globalization;
using RocksDbSharp;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Ingest.References;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline.Flow;
using StreamCarbon.Pipeline.Reading;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline;

/// <summary>Runs a project: takes its lock, makes sure of its state, and lets the topics flow into commits.</summary>
public sealed class Processor(ProjectFolder project, Settings given, ITransport transport, RunOptions options)
{
    private readonly OutputFolder output = new(project);
    private readonly Settings settings = SettingFiles.ReadAll(given, project.Root);

    /// <param name="stop">Commits what has been read, and returns.</param>
    /// <returns>The newest commit; null if the run was stopped before the first.</returns>
    public async Task<Commit?> RunAsync(CancellationToken stop)
    {
        using IDisposable writerLock = FileLock.TryTake(project.WriterLock)
            ?? throw new OperationalException($"Another process is running {project.Root}. A project has one writer at a time.");
        try
        {
            try
            {
                return await RunOnceAsync(damage: null, stop);
            }
            catch (RocksDbException error) when (StateStore.IsDamage(error))
            {
                // Damage inside a file shows only when that part of it is read.
                return await RunOnceAsync(StateStore.DescribeDamage(error), stop);
            }
        }
        catch (RocksDbException error)
        {
            throw new OperationalException($"The state in {project.State} cannot be used: {error.Message}", error);
        }
    }

    internal static void CheckResolution(Settings before, Settings now)
    {
        if (before.Grid.Cells != now.Grid.Cells)
        {
            throw new InputException(string.Create(
                CultureInfo.InvariantCulture,
                $"grid.resolution was {before.Grid.Cells.Resolution} and cannot change, because the covariates were made for those cells. "
                + $"Create another project, and ingest the sources there."));
        }
    }

    private async Task<Commit?> RunOnceAsync(string? damage, CancellationToken stop)
    {
        var method = new Method(settings);
        Commit? head = new CommitLog(output).Head();
        output.PrepareForWriting(head?.Number ?? 0);
        CheckResolution(head is null ? settings : new Archive(output).ReadSettings(head.Settings), settings);
        options.Observer(new Opened(head));
        if (method.Zones.AllMiss)
        {
            options.Observer(new Notice($"No zone of {settings.Zones.File.Path} is in the box. Are lat and lon swapped?", IsWarning: true));
        }

        using StateStore? state = (damage is null ? StateStore.TryOpen(project.State, settings, out damage) : null)
            ?? Rebuild(head, damage, stop);
        if (state is null)
        {
            return head;
        }

        using var abort = new CancellationTokenSource();
        var run = new RunContext(settings, method, options, state, output, stop, abort.Token);
        return await Graph.RunAsync(run, transport, head, new Stages(abort));
    }

    /// <summary>The old state may be the last copy of expired messages, so the topics are checked before it is thrown away.</summary>
    /// <returns>An empty state, or null if the run was stopped first.</returns>
    private StateStore? Rebuild(Commit? head, string reason, CancellationToken stop)
    {
        if (head is not null)
        {
            options.Observer(new Notice($"The state {reason}. Rebuilding it from the topics.", IsWarning: true));
        }

        try
        {
            if ((options.Original ?? head) is Commit published)
            {
                IReadOnlyList<PartitionExtent> extents = BrokerRetry.Run(options, () => transport.Describe(stop), stop);
                extents = options.Original is null ? extents : Lag.CutAt(extents, published.Stream.Offsets);
                Continuity.Require(Continuity.MissingFromHistory(published, extents), options);
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return null;
        }

        return StateStore.CreateEmpty(project.State, settings);
    }
}
