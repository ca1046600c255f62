using System.Threading.Tasks.Dataflow;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline.Accounts;
using StreamCarbon.Pipeline.Applying;
using StreamCarbon.Pipeline.Bookkeeping;
using StreamCarbon.Pipeline.Committing;
using StreamCarbon.Pipeline.Reading;
using StreamCarbon.Pipeline.Revising;
using StreamCarbon.Pipeline.Training;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Flow;

/// <summary>
/// <code>
/// read -> decode -> apply -> plan -> predict -> fluxes -> write -> attribute -> commit -> publish -> announce
///                             | ^
///                            train (beside the flow, when following)
/// </code>
/// Batches of messages flow as far as the state. From a checkpoint on, tiles flow, and one revision is under way at a time.
/// </summary>
internal static class Graph
{
    /// <summary>Commits that may wait to be copied and announced before the next one has to.</summary>
    private const int CommitsAhead = 64;

    /// <returns>The newest commit.</returns>
    public static async Task<Commit?> RunAsync(RunContext run, ITransport transport, Commit? head, Stages stages)
    {
        using var revisionSlot = new SemaphoreSlim(1);
        using var applier = new Applier(run);
        using var publisher = new Publisher(run, transport);
        var reader = new TopicReader(run, transport, applier.Start, head, revisionSlot);
        var tiles = new TileReviser(run);
        var trainer = new BackgroundTrainer(run, tiles);
        var models = new ModelKeeper(run, head, trainer);
        var committer = new Committer(run, head, revisionSlot, () => trainer.IsBusy);

        var train = stages.Beside<TrainingJob>(trainer.Train);
        var trainAccount = stages.Beside<Action>(job => job());
        var accounts = new AccountKeeper(run, head, job => trainAccount.Post(job));
        var planner = new Planner(run, committer, models, trainer, job => train.Post(job), accounts);
        bool NeedsRevision() => models.NeedsRevision(committer.Head) || accounts.NeedsRevision(committer.Head);

        var read = stages.Source<Input>(send => reader.Run(send, NeedsRevision));
        var decoded = stages.Map(read, new BatchDecoder(run).Decode, run.Threads);
        var applied = stages.Fold(decoded, applier.Apply);
        var planned = stages.Fold(applied, planner.Plan);
        var predicted = stages.Map(planned, part => part.Then(tiles.Predict), run.Threads, capacity: 1);
        var balanced = stages.Map(predicted, part => part.Then(tiles.Fluxes), run.Threads);
        var written = stages.Map(balanced, part => part.Then((_, tile) => tiles.Write(tile)), OutputFolder.WritesAtOnce, capacity: 1);
        var attributed = stages.Fold(written, new Bookkeeper(run).Gather);
        var committed = stages.Fold(attributed, committer.Gather);
        var published = stages.Map(committed, publisher.Publish, capacity: CommitsAhead);
        stages.Sink(published, publisher.Announce, CommitsAhead);

        _ = planned.Completion.ContinueWith(
            _ => Array.ForEach<IDataflowBlock>([train, trainAccount], block => block.Complete()), TaskScheduler.Default);
        await stages.CompletionAsync();
        return committer.Head;
    }
}
