using StreamCarbon.Carbon.Accounts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Pipeline.Applying;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Accounts;

/// <summary>The account's model that a revision uses. Both are null if the settings keep no account.</summary>
/// <param name="IsNew">Whether every tile must be predicted again, or cleared because there is no longer a model.</param>
internal sealed record AccountChoice(ActiveChangeModel? Model, AccountStatus? Status, bool IsNew);

/// <summary>Holds the account's model, and replaces it on the same triggers as the biomass model, apart from drift.</summary>
internal sealed class AccountKeeper
{
    private readonly RunContext run;
    private readonly Action<Action> beside;
    private readonly bool hadModel;
    private ActiveChangeModel? current;
    private bool isDemanded;

    // A job beside the flow sets the first, and the revision that adopts its model clears both.
    private volatile ActiveChangeModel? candidate;
    private volatile bool isBusy;

    /// <param name="beside">Runs a job beside the flow.</param>
    public AccountKeeper(RunContext run, Commit? head, Action<Action> beside)
    {
        (this.run, this.beside, hadModel) = (run, beside, head?.Account?.Model is not null);
        isDemanded = run.Options.Retrains(Fitted.Change);

        // A model of another period, or of other classes, may not be used while the next is trained.
        static string ModelScope(Settings settings) => SettingsWriter.Canonical(settings, SettingScope.Model);
        current = head?.Account?.Model is ChangeModelRecord record
            && ModelScope(new Archive(run.Output).ReadSettings(record.Settings)) == ModelScope(run.Settings)
                ? ActiveChangeModel.Stored(run.Output, record)
                : null;
    }

    /// <summary>Whether there is work for a revision, though no message has come.</summary>
    public bool NeedsRevision(Commit? head) => candidate is not null || (head?.Account is AccountStatus status && Due(status) is not null);

    public AccountChoice Choose(AppliedState state, Commit? basis)
    {
        if (run.Settings.Accounts.Period is not Period period)
        {
            return new AccountChoice(Model: null, Status: null, IsNew: false);
        }

        var references = new Lazy<ReferenceSet>(() => ReferenceReader.Read(run, state.View));
        ActiveChangeModel? before = current;
        if (candidate is ActiveChangeModel ready)
        {
            (current, candidate, isBusy) = (ready, null, false);
        }

        AccountStatus status = current == before && basis?.Account is AccountStatus known && !state.Changes.Units.Any(AffectsReferences)
            ? known
            : Assess(period, references.Value);
        if ((isDemanded ? RetrainReason.Requested : current == before ? Due(status) : null) is RetrainReason reason)
        {
            Replace(references.Value, state.Position, reason);
            status = Assess(period, references.Value);
        }

        return new AccountChoice(current, status, IsNew: current != before);
    }

    private bool AffectsReferences(Unit unit) => unit.Subject == Subject.Samples
        ? run.Settings.Accounts.IsNearAnEnd(unit.Year)
        : AccountReach.IsRead(unit, run.Settings.Accounts);

    private AccountStatus Assess(Period period, ReferenceSet references) =>
        new(period.ToString(), references.Count, references.Waiting, references.Sources.Length)
        {
            Model = current?.Record,
            Warnings = references.Warnings,
            SourcesChanged = current?.Model.Covariates.Sources.SequenceEqual(references.Sources) == false,
            ChangedShare = current?.Model.ChangedShare(references) ?? 0,
        };

    private RetrainReason? Due(AccountStatus status) => status switch
    {
        _ when isBusy || run.Stop.IsCancellationRequested || run.Options.Until is not null => null,
        _ when status.References < run.Settings.Accounts.MinReferences => null,
        { Model: null } => hadModel ? RetrainReason.SettingsChanged : RetrainReason.First,
        { SourcesChanged: true } => RetrainReason.LayersChanged,
        { ChangedShare: 0 } => null,
        _ when status.ChangedShare >= run.Settings.Retrain.ChangedShare => RetrainReason.ChangedShare,
        _ when (run.Options.Clock.GetUtcNow() - status.Model.TrainedAt).TotalDays >= run.Settings.Retrain.MaxAgeDays => RetrainReason.Age,
        _ => null,
    };

    /// <summary>With too few references this leaves no model, just as a new project with the same records would have none.</summary>
    private void Replace(ReferenceSet references, StreamPosition position, RetrainReason reason)
    {
        if (references.Count < run.Settings.Accounts.MinReferences)
        {
            current = null;
        }
        else if (run.Options.Follow && !isDemanded)
        {
            isBusy = true;
            beside(() => candidate = Train(references, position, reason));
        }
        else
        {
            current = Train(references, position, reason) ?? current;
        }

        isDemanded = false;
    }

    /// <returns>Null if the run was stopped first. The commit then still shows that a model is due.</returns>
    private ActiveChangeModel? Train(ReferenceSet references, StreamPosition position, RetrainReason reason)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(run.Stop, run.Abort);
        try
        {
            return ActiveChangeModel.Train(run, references, position, reason, ending.Token);
        }
        catch (OperationCanceledException) when (run.Stop.IsCancellationRequested)
        {
            run.Report(new Notice("Stopped before the account's new model was trained.", IsWarning: true));
            return null;
        }
    }
}
