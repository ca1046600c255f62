using System.Text.Json;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Tables;

namespace StreamCarbon.Sinks.Publishing;

/// <summary>Tells monitors of each commit, in order and at least once: the cursor moves only after a message is stored.</summary>
public sealed class Updates(OutputFolder output)
{
    internal const string Cursor = "updates";

    private const int FormatVersion = 1;

    /// <param name="send">Stores a commit's message, or throws. Null passes the commits over.</param>
    public void CatchUp(Commit head, Action<long, byte[]>? send)
    {
        foreach ((Commit? before, Commit after) in new CommitLog(output).Since(output.ReadCursor(Cursor), head))
        {
            send?.Invoke(after.Number, JsonSerializer.SerializeToUtf8Bytes(Describe(before, after), StoredJson.Compact));
            output.WriteCursor(Cursor, after.Number);
        }
    }

    private static IEnumerable<TotalsChange> ChangedTotals(Commit? before, Commit after) =>
        from year in after.Totals.Concat(before?.Totals ?? []).Select(totals => totals.Year).Distinct().Order()
        let old = before?.Totals.FirstOrDefault(totals => totals.Year == year)
        let now = after.Totals.FirstOrDefault(totals => totals.Year == year)
        where old != now
        select new TotalsChange(year, old, now);

    private Update Describe(Commit? before, Commit after)
    {
        FileDifference[] changes = [.. new Manifests(output).Compare(before, after)];
        IEnumerable<FileDifference> tiles =
            changes.Where(change => change.Slice.Year is not null && change.Slice.Table != OutputTables.Totals.Name);
        return new Update(
            FormatVersion,
            after.Number,
            after.Time,
            [.. changes.Select(change => change.Slice.Table).Distinct()],
            [.. changes.Select(change => change.Slice.Year).OfType<int>().Distinct().Order()],
            [.. tiles.Select(change => change.Part).Distinct().Order(StringComparer.Ordinal)],
            [.. ChangedTotals(before, after)],
            after.Model is ModelRecord model
                ? new ModelNews(model.Id, model.Reason, model.TrainedAt, model.Id != before?.Model?.Id)
                : null,
            [.. after.NewAlerts()]);
    }

    private sealed record Update(
        int FormatVersion,
        long Commit,
        DateTimeOffset Time,
        string[] Tables,
        int[] Years,
        string[] Tiles,
        TotalsChange[] Totals,
        ModelNews? Model,
        Alert[] Alerts);

    private sealed record TotalsChange(int Year, YearTotals? Before, YearTotals? After);

    private sealed record ModelNews(string Id, RetrainReason Reason, DateTimeOffset TrainedAt, bool IsNew);
}
