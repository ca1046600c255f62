using System.Collections.Concurrent;
using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Pipeline.Accounts;
using StreamCarbon.Pipeline.Revising;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Training;

/// <param name="View">The state that the samples came from. The job releases it.</param>
internal sealed record TrainingJob(SampleSet Samples, RetrainReason Reason, StateView View, StreamPosition Position, int LastYear)
{
    /// <summary>The model of the account that the new stocks open, if there is one.</summary>
    public ActiveChangeModel? Change { get; init; }
}

/// <summary>A new model with every tile's files already written, waiting for a commit to name them.</summary>
internal sealed record Candidate(ActiveModel Model, IReadOnlyCollection<TileOutput> Outputs, int LastYear);

/// <summary>
/// Trains and re-predicts on a snapshot, while the flow goes on committing with the old model. Adopting the result then costs
/// only the tiles that the flow has revised since.
/// </summary>
internal sealed class BackgroundTrainer(RunContext run, TileReviser reviser)
{
    private volatile Candidate? candidate;

    // Only the trigger stage, which is one thread, writes this.
    private volatile HashSet<Tile>? revisedMeanwhile;

    /// <summary>From the start of a job until its candidate is adopted.</summary>
    public bool IsBusy => revisedMeanwhile is not null;

    public bool HasCandidate => candidate is not null;

    /// <summary>Called as a job is posted.</summary>
    public void Reserve() => revisedMeanwhile = [];

    public void NoteRevised(IEnumerable<Tile> tiles) => revisedMeanwhile?.UnionWith(tiles);

    /// <returns>The candidate, if there is one, and the tiles for which its files are out of date.</returns>
    public (Candidate Candidate, HashSet<Tile> Outdated)? Adopt()
    {
        if (candidate is not Candidate ready)
        {
            return null;
        }

        HashSet<Tile> outdated = revisedMeanwhile!;
        (candidate, revisedMeanwhile) = (null, null);
        return (ready, outdated);
    }

    public void Train(TrainingJob job)
    {
        using StateView view = job.View;
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(run.Stop, run.Abort);
        try
        {
            run.Report(new TrainingStarted(job.Reason, job.Samples.Count, BesideTheFlow: true));
            var model = ActiveModel.Train(run, job.Samples, view, job.Position, job.Reason, ending.Token);
            var scope = new TileScope(view, model, job.LastYear, ClearUntil: job.LastYear, Accountant.For(run, job.Change, model));
            var outputs = new ConcurrentBag<TileOutput>();
            Parallel.ForEach(
                view.Units().ProjectTiles(),
                run.InParallel(ending.Token),
                tile => outputs.Add(reviser.Revise(
                    scope, new TileWork(tile, [], [], run.Settings.Years.FirstYear) { AffectsAccount = job.Change is not null })));
            candidate = new Candidate(model, outputs, job.LastYear);
        }
        catch (OperationCanceledException) when (ending.IsCancellationRequested)
        {
            // The last commit still shows that a model is due, so the next run trains it.
        }

        run.Report(new TrainingEnded());
    }
}
