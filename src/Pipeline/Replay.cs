using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.References;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline.Reading;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline;

/// <param name="Differences">How the new commit differs from the one that it was to reproduce. Null if none was verified.</param>
public sealed record ReplayResult(Commit Commit, IReadOnlyList<string>? Differences);

/// <summary>Builds a new project from another's topics. The source is only read, so it can be running meanwhile.</summary>
/// <param name="present">The source's settings file.</param>
/// <param name="topics">The source's topics.</param>
public sealed class Replay(ProjectFolder source, Settings present, ITransport topics, ProjectFolder target, RunOptions options)
{
    private readonly Archive archive = new(new OutputFolder(source));

    /// <summary>
    /// Reproduces a commit. Without one, or under settings that change its rows, rebuilds with a model trained at the end.
    /// </summary>
    /// <param name="original">The commit whose offsets end the history; null for all of it.</param>
    /// <param name="change">Applied to that commit's settings, or else to the present ones.</param>
    public async Task<ReplayResult> RunAsync(Commit? original, Func<Settings, Settings> change, CancellationToken stop)
    {
        // The present alerts may name zones that an earlier commit did not have.
        Settings before = original is null
            ? present
            : SettingsReader.Restore(archive.ReadSettings(original.Settings), present) with { Alerts = new AlertSettings() };
        Settings settings = SettingFiles.ReadAll(change(before), source.Root);
        _ = new Method(settings);
        Processor.CheckResolution(before, settings);
        if ((settings.Kafka.BootstrapServers, settings.Kafka.TopicPrefix) != (present.Kafka.BootstrapServers, present.Kafka.TopicPrefix))
        {
            throw new InputException("A replay reads the project's own topics, so their brokers and prefix cannot be changed.");
        }

        CreateTarget(settings, original, stop);
        return original is not null && Archive.HashOf(settings) == Archive.HashOf(before)
            ? await ReproduceAsync(original, settings, stop)
            : new ReplayResult(
                await RunLegAsync(settings, original, original?.Stream.Offsets, Fitted.Biomass | Fitted.Change, stop), Differences: null);
    }

    /// <summary>
    /// Publishes a commit again, using nothing of it but its settings and offsets: first each model is trained where the
    /// original was, and then the rest of the history is read with those models.
    /// </summary>
    private async Task<ReplayResult> ReproduceAsync(Commit original, Settings settings, CancellationToken stop)
    {
        (Fitted Kind, IPedigree? Model)[] models = [(Fitted.Biomass, original.Model), (Fitted.Change, original.Account?.Model)];
        foreach ((Fitted kind, IPedigree? model) in
            models.Where(fitted => fitted.Model is not null).OrderBy(fitted => fitted.Model!.Offsets.Sum(offset => offset.NextOffset)))
        {
            Settings trainedUnder = SettingsReader.Restore(archive.ReadSettings(model!.Settings), settings);
            await RunLegAsync(trainedUnder, original, model.Offsets, kind, stop);
        }

        Commit copy = await RunLegAsync(settings, original, original.Stream.Offsets, Fitted.None, stop);
        IEnumerable<string> differences = Manifests.DifferingFolders(original, copy);
        return new ReplayResult(
            copy, [.. original.ModelIds().SequenceEqual(copy.ModelIds()) ? differences : differences.Prepend("the model")]);
    }

    /// <summary>Two projects on the same Kafka topics must not both speak to the monitors.</summary>
    private static Settings Quieted(Settings settings) =>
        settings with { SendsUpdates = settings.SendsUpdates && !settings.Kafka.IsEnabled };

    private void CreateTarget(Settings settings, Commit? until, CancellationToken stop)
    {
        if (File.Exists(target.Root) || (Directory.Exists(target.Root) && Directory.EnumerateFileSystemEntries(target.Root).Any()))
        {
            throw new InputException($"{target.Root} is not an empty folder. A replay builds a new project.");
        }

        IReadOnlyList<PartitionExtent> extents = topics.Describe(stop);
        extents = until is null ? extents : Lag.CutAt(extents, until.Stream.Offsets);
        Continuity.Require(Continuity.MissingFromHistory(until ?? HeadIfReadable(), extents), options with { Original = until });

        Directory.CreateDirectory(target.Root);
        settings.Files().Values.ToList().ForEach(file => File.WriteAllBytes(Path.Combine(target.Root, file.ArchivedName), file.Content));
        File.WriteAllText(target.SettingsFile, SettingsWriter.ForPeople(Quieted(settings).WithFiles(file => file.At(file.ArchivedName))));
        if (!present.Kafka.IsEnabled)
        {
            CopyLog(extents, settings, stop);
        }
    }

    /// <summary>A replay of all history is the remedy for a damaged commit, so it must not need one.</summary>
    private Commit? HeadIfReadable()
    {
        try
        {
            return new CommitLog(new OutputFolder(source)).Head();
        }
        catch (OperationalException)
        {
            return null;
        }
    }

    /// <summary>An embedded log belongs to its project, so the new one gets its own, with the same offsets.</summary>
    private void CopyLog(IReadOnlyList<PartitionExtent> extents, Settings settings, CancellationToken stop)
    {
        using ITransport copy = Transport.Open(target, settings);
        foreach (PartitionExtent extent in extents)
        {
            IEnumerable<MessageBatch> batches =
                topics.Read([new(extent.Partition, extent.Start, extent.End)], settings.Run.BatchRecords, stop);
            copy.Append(extent.Partition.Topic.Name(), batches.SelectMany(batch => batch.Messages).Select(stored => stored.Message), stop);
        }
    }

    private async Task<Commit> RunLegAsync(
        Settings settings, Commit? original, IReadOnlyList<PartitionOffset>? until, Fitted retrained, CancellationToken stop)
    {
        // A copied log has new topic ids, and already ends where the history does.
        using ITransport? copiedLog = present.Kafka.IsEnabled ? null : Transport.Open(target, settings);
        RunOptions leg = options with { Retrain = retrained != Fitted.None, Retrained = retrained };
        leg = copiedLog is null
            ? leg with { Original = original, Until = until }
            : leg with { Until = until?.Select(offset => offset with { TopicId = null }).ToArray() };
        Commit? commit = await new Processor(target, Quieted(settings), copiedLog ?? topics, leg).RunAsync(stop);
        stop.ThrowIfCancellationRequested();
        return commit!;
    }
}
