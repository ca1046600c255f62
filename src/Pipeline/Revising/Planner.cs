using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Pipeline.Accounts;
using StreamCarbon.Pipeline.Applying;
using StreamCarbon.Pipeline.Committing;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Pipeline.Training;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Revising;

/// <summary>Turns what has changed into the tiles and years that must be done again.</summary>
/// <param name="train">Hands a job to the trainer beside the flow.</param>
internal sealed class Planner(
    RunContext run, Committer committer, ModelKeeper models, BackgroundTrainer background, Action<TrainingJob> train,
    AccountKeeper accounts)
{
    // A requested retraining redoes most files anyway, so it is also the way to have a missing one written again.
    private bool checksEveryFile = run.Options.Retrain;

    private int FirstYear => run.Settings.Years.FirstYear;

    public IEnumerable<Part<TileWork>> Plan(AppliedState state)
    {
        Commit? basis = !checksEveryFile && CanBuildOn(committer.Head, state.View) ? committer.Head : null;
        checksEveryFile = false;
        int lastYear = state.View.LastYear(run.Settings.Years);
        var adopted = background.Adopt();
        ModelChoice choice = adopted is (Candidate candidate, _)
            ? models.Adopt(candidate, state)
            : models.Choose(state, state.Changes.AffectSamples ? null : basis?.Samples, lastYear);

        // A tile that has lost its last record is not in the catalog, but it is among the changes.
        IEnumerable<Unit> changed = basis is null ? state.Changes.Units.Union(state.View.Units()) : state.Changes.Units;
        int? remapAllFrom = basis is null || choice.IsNew ? FirstYear
            : basis.LastYear != lastYear ? Math.Min(basis.LastYear, lastYear) + 1
            : null;
        TileWork[] work = WorkFor(changed, remapAllFrom is null ? [] : state.View.Units(), remapAllFrom, adopted?.Outdated ?? []);
        AccountChoice account = accounts.Choose(state, basis);
        work = new AccountReach(run, state, account, isAnew: basis is null).AddTo(work);

        bool opensAccount = run.Settings.Accounts.OpensWithStocks;

        // The job's snapshot already holds this revision's changes, so they do not count against it.
        background.NoteRevised(work.Where(tile => tile.AffectsCarbon || (tile.AffectsAccount && opensAccount)).Select(tile => tile.Tile));
        if (choice.Job is TrainingJob job)
        {
            background.Reserve();
            train(job with { Change = opensAccount ? account.Model : null });
        }

        int clearUntil = Math.Max(lastYear, Math.Max(basis?.LastYear ?? 0, adopted?.Candidate.LastYear ?? 0));
        var scope = new TileScope(state.View, choice.Model, lastYear, clearUntil, Accountant.For(run, account.Model, choice.Model));
        var revision = new Revision(state, basis, scope, choice.Samples, account.Status, adopted?.Candidate.Outputs ?? []);
        run.Report(new TilesPlanned(work.Length));
        return [.. work.Select(tile => new Part<TileWork>(revision, tile)), new Part<TileWork>(revision, null)];
    }

    /// <summary>A commit's files can be kept if they were made by the same rules, from the very state that is here.</summary>
    private bool CanBuildOn(Commit? head, StateView view) =>
        head is not null && head.ProductVersion == Product.Version && head.Settings == Archive.HashOf(run.Settings)
            && Settlement.Covers(view, head);

    /// <param name="remapped">The units of tiles that are remapped from <paramref name="remapFrom"/>, whether or not they changed.</param>
    /// <param name="outdated">Tiles that are remapped from the first year.</param>
    private TileWork[] WorkFor(IEnumerable<Unit> changed, IEnumerable<Unit> remapped, int? remapFrom, HashSet<Tile> outdated)
    {
        ILookup<Tile, Unit> changes = changed.ToLookup(unit => unit.Tile);
        int[] Years(Tile tile, Subject subject) => [.. changes[tile].Where(unit => unit.Subject == subject).Select(unit => unit.Year)];

        // Covariates can give a cell its first mapped year or take it away, and with it every carried year after.
        int? RemapFrom(Tile tile) => outdated.Contains(tile)
            ? FirstYear
            : Years(tile, Subject.Covariates).Select(year => (int?)Math.Max(year, FirstYear)).Append(remapFrom).Min();

        return
        [
            .. from tile in changed.Concat(remapped).ProjectTiles().Union(outdated)
               orderby tile.Row, tile.Column
               select new TileWork(tile, Years(tile, Subject.Samples), Years(tile, Subject.Disturbance), RemapFrom(tile)),
        ];
    }
}
