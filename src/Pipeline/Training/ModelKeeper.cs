using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Pipeline.Applying;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Training;

/// <summary>The model that a revision uses.</summary>
/// <param name="IsNew">Whether every year must be predicted again, or cleared because there is no longer a model.</param>
internal sealed record ModelChoice(ActiveModel? Model, SampleStatus Samples, bool IsNew, TrainingJob? Job = null);

/// <summary>Holds the current model, and replaces it when a trigger fires.</summary>
internal sealed class ModelKeeper
{
    private readonly RunContext run;
    private readonly BackgroundTrainer background;
    private ActiveModel? current;

    // A reason that does not wait for a trigger, and for which the old model may not go on being used.
    private RetrainReason? demand;

    // A borrowed model that the last commit does not have. Such a run makes one revision.
    private readonly bool isUnapplied;

    public ModelKeeper(RunContext run, Commit? head, BackgroundTrainer background)
    {
        this.run = run;
        this.background = background;
        var archive = new Archive(run.Output);
        current = head?.Model is ModelRecord record ? ActiveModel.Stored(run, record, run.Output) : null;

        static string ModelScope(Settings settings) => SettingsWriter.Canonical(settings, SettingScope.Model);
        bool settingsChanged = current is not null && ModelScope(archive.ReadSettings(current.Record.Settings)) != ModelScope(run.Settings);
        demand = run.Options.Retrains(Fitted.Biomass) ? RetrainReason.Requested
            : settingsChanged && run.Options.Until is null ? RetrainReason.SettingsChanged
            : null;
        if (run.Options.Borrowed is (ModelRecord borrowed, OutputFolder folder) && borrowed.Id != current?.Record.Id)
        {
            (current, isUnapplied) = (ActiveModel.Stored(run, borrowed, folder), true);
        }
    }

    /// <summary>Whether there is work for a revision, though no message has come.</summary>
    public bool NeedsRevision(Commit? head) => background.HasCandidate || (head is not null && Due(head.Samples) is not null);

    /// <summary>The commit that takes up a model from beside the flow starts no other training.</summary>
    public ModelChoice Adopt(Candidate candidate, AppliedState state)
    {
        current = candidate.Model;
        return new ModelChoice(current, Triggers.Assess(state.View.Samples(run.Settings), current.Model), IsNew: false);
    }

    /// <param name="known">The last commit's figures, if nothing since can have changed them.</param>
    public ModelChoice Choose(AppliedState state, SampleStatus? known, int lastYear)
    {
        var samples = new Lazy<SampleSet>(() => state.View.Samples(run.Settings));
        if (demand is RetrainReason demanded && TrainNow(samples.Value, state, demanded) is ModelChoice replaced)
        {
            demand = null;
            return replaced;
        }

        var unchanged = new ModelChoice(current, known ?? Triggers.Assess(samples.Value, current?.Model), IsNew: isUnapplied);
        if (Due(unchanged.Samples) is not RetrainReason reason)
        {
            return unchanged;
        }

        return run.Options.Follow
            ? unchanged with { Job = new TrainingJob(samples.Value, reason, state.View.Share(), state.Position, lastYear) }
            : TrainNow(samples.Value, state, reason) ?? unchanged;
    }

    private RetrainReason? Due(SampleStatus samples) =>
        background.IsBusy || run.Stop.IsCancellationRequested || run.Options.Until is not null
        ? null
        : Triggers.Due(current?.Record, samples, run.Settings, run.Options.Clock.GetUtcNow());

    /// <summary>With too few samples this leaves no model, just as a new project with the same records would have none.</summary>
    /// <returns>Null if the run was stopped first.</returns>
    private ModelChoice? TrainNow(SampleSet samples, AppliedState state, RetrainReason reason)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(run.Stop, run.Abort);
        try
        {
            ending.Token.ThrowIfCancellationRequested();
            bool hadModel = current is not null;
            current = Triggers.Assess(samples, model: null).Suffice(run.Settings) ? Train(samples, state, reason, ending.Token) : null;
            return new ModelChoice(current, Triggers.Assess(samples, current?.Model), IsNew: hadModel || current is not null);
        }
        catch (OperationCanceledException) when (run.Stop.IsCancellationRequested)
        {
            run.Report(new Notice("Stopped before the new model was trained.", IsWarning: true));
            return null;
        }
    }

    private ActiveModel Train(SampleSet samples, AppliedState state, RetrainReason reason, CancellationToken cancellation)
    {
        run.Report(new TrainingStarted(reason, samples.Count, BesideTheFlow: false));
        var model = ActiveModel.Train(run, samples, state.View, state.Position, reason, cancellation);
        run.Report(new TrainingEnded());
        return model;
    }
}
