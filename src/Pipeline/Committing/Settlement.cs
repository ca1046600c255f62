using System.Text;
using StreamCarbon.Pipeline.Accounts;
using StreamCarbon.Pipeline.Revising;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Committing;

/// <summary>
/// Tells the state that a commit has been made from it. Until then the state keeps its list of changes and the old partial totals,
/// so a crash before the commit repeats the revision, and a crash between the two makes the next run check every file.
/// </summary>
internal static class Settlement
{
    public static bool Covers(StateView view, Commit commit) =>
        view.Get(Keys.Of(Space.SettledCommit)).AsSpan().SequenceEqual(NameOf(commit));

    public static void Settle(
        StateStore state, Revision revision, Commit commit, PartialTotals partials, PartialAccount account) => state.Write(batch =>
    {
        partials.Save(batch);
        account.Save(batch);
        revision.Books?.Ledgers.Save(batch);
        if (revision.Basis?.Model?.Id != commit.Model?.Id)
        {
            byte[] kept = Keys.Predictions(commit.Model?.Id ?? "none");
            batch.DeleteRange(Keys.Of(Space.Prediction), kept);
            batch.DeleteRange(Keys.After(kept), Keys.After(Keys.Of(Space.Prediction)));
        }

        batch.Delete(Keys.Of(Space.ChangesInRevision)).Put(Keys.Of(Space.SettledCommit), NameOf(commit));
    });

    /// <summary>The time tells this commit from one of the same number in an <c>out/</c> that was deleted.</summary>
    private static byte[] NameOf(Commit commit) => Encoding.UTF8.GetBytes($"{commit.Number} {commit.Time:O}");
}
