using StreamCarbon.Carbon.Accounts;
using StreamCarbon.Carbon.Zones;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Pipeline.Accounts;
using StreamCarbon.Pipeline.Revising;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Publishing;
using StreamCarbon.Sinks.Tables;

namespace StreamCarbon.Pipeline.Committing;

/// <summary>Gathers a revision's tiles, and publishes them with the totals, the model and the offsets in one commit.</summary>
/// <param name="revisionSlot">Given back once the commit is made, so that the next revision can start.</param>
/// <param name="isTraining">Whether files are being written beside the flow.</param>
internal sealed class Committer(RunContext run, Commit? head, SemaphoreSlim revisionSlot, Func<bool> isTraining)
{
    private readonly Archive archive = new(run.Output);
    private readonly Manifests manifests = new(run.Output);
    private readonly TableWriter writer = new(run.Output, run.Settings.Output);
    private readonly List<TileOutput> tiles = [];

    public Commit? Head { get; private set; } = head;

    /// <returns>At the end of a revision, the newest commit.</returns>
    public IEnumerable<Commit> Gather(Part<TileOutput> part)
    {
        if (part.Tile is TileOutput tile)
        {
            tiles.Add(tile);
            run.Report(new TileRevised());
            return [];
        }

        Commit commit = Finish(part.Revision, [.. part.Revision.Prepared, .. tiles]);
        tiles.Clear();
        part.Revision.State.View.Dispose();
        if (!isTraining() && new HistoryPruner(run.Output, run.Settings.History).PruneIfDue(commit, Now()) is > 0 and int deleted)
        {
            run.Report(new Notice($"Pruned {deleted:N0} files of old commits."));
        }

        revisionSlot.Release();
        return [commit];
    }

    private static bool SaysTheSame(Commit one, Commit other) =>
        StoredJson.ToBytes(one with { Number = other.Number, Time = other.Time }).AsSpan().SequenceEqual(StoredJson.ToBytes(other));

    private DateTimeOffset Now() => run.Options.Clock.GetUtcNow();

    private Commit Finish(Revision revision, TileOutput[] outputs)
    {
        run.Begin(CommitStep.WriteTotals);
        var partials = new PartialTotals(revision.Stored);
        Array.ForEach(outputs, partials.Add);
        IReadOnlyDictionary<int, ZoneYear[]> zoneYears = partials.Combine(parts => revision.Scope.Model!.Zones.Combine(parts));
        Dictionary<int, ZoneTotals[]> totals = zoneYears.ToDictionary(
            year => year.Key,
            year => Array.ConvertAll(year.Value, zone => new ZoneTotals(run.Method.Zones.NameOf(zone.Zone), zone.Totals, zone.Spreads)));
        var account = new PartialAccount(revision, outputs);
        FileChange[] files =
        [
            .. outputs.SelectMany(output => output.Files),
            .. totals.Select(year => writer.Write(OutputTables.Totals, year.Key, OutputTables.Totals.Name, year.Value)),
            .. totals.Count > 0 ? [WriteZoneTrends(revision, partials)] : Array.Empty<FileChange>(),
            .. account.Combine() is AccountRow[] rows ? [WriteAccount(rows)] : Array.Empty<FileChange>(),
            .. revision.Books?.Files ?? [],
            .. WriteRejects(revision),
        ];

        run.Begin(CommitStep.WriteModel);
        if (revision.Scope.Model is { } model && model.Record != Head?.Model)
        {
            archive.SaveModel(model.Record.Id, model.Model.ToBytes());
        }

        if (revision.Scope.Accountant?.Change is { } change && change.Record != Head?.Account?.Model)
        {
            archive.SaveModel(change.Record.Id, change.Model.ToBytes());
        }

        run.Begin(CommitStep.WriteManifests);
        Commit commit = Describe(revision, totals, manifests.Apply(revision.Basis, files));
        commit = commit with { Alerts = run.Method.Alerts.Raise(Head?.Alerts ?? [], partials.AllYears, commit.Number) };
        if (Head is null || !SaysTheSame(commit, Head))
        {
            Publish(commit, revision);
        }

        run.Begin(CommitStep.SettleState);
        Settlement.Settle(run.State, revision, Head!, partials, account);
        return Head!;
    }

    private void Publish(Commit commit, Revision revision)
    {
        run.Begin(CommitStep.WriteCommit);
        new CommitLog(run.Output).Append(commit);
        TimeSpan took = run.Options.Clock.GetElapsedTime(revision.State.Checkpoint.Timestamp);
        (Commit? before, Head) = (Head, commit);
        run.Report(new Committed(before, commit, manifests.Compare(before, commit).Count(), took));
    }

    private Commit Describe(Revision revision, Dictionary<int, ZoneTotals[]> totals, IReadOnlyDictionary<string, string> manifestHashes)
    {
        IEnumerable<YearTotals> kept = revision.Basis?.Totals.Where(year => !totals.ContainsKey(year.Year)) ?? [];
        IEnumerable<YearTotals> revised =
            totals.Where(year => year.Value.Length > 0).Select(year => YearTotals.Of(year.Key, year.Value[0]));
        return new Commit
        {
            Number = (Head?.Number ?? 0) + 1,
            Time = Head?.Time > Now() ? Head.Time : Now(),
            Settings = archive.Save(run.Settings),
            SettingsFiles = run.Settings.Files().ToDictionary(file => file.Key, file => file.Value.ArchivedName),
            Formats = [.. run.Settings.Output.Formats.Prepend("parquet").Distinct()],
            LastYear = revision.Scope.LastYear,
            Stream = revision.State.Position,
            Samples = revision.Samples,
            Model = revision.Scope.Model?.Record,
            Account = revision.Account,
            Bookkeeping = revision.Books?.Status,
            Totals = [.. kept.Concat(revised).OrderBy(year => year.Year)],
            Manifests = manifestHashes,
        };
    }

    private FileChange WriteZoneTrends(Revision revision, PartialTotals partials) => writer.Write(
        OutputTables.Trends,
        year: null,
        OutputTables.ZonesPart,
        [
            .. from entry in partials.AllYears()
               group entry by entry.Zone.Zone into zone
               orderby zone.Key
               select new TrendRow(run.Method.Zones.NameOf(zone.Key), null, null, null, revision.Scope.Model!.Trends.OfZone([.. zone])),
        ]);

    private FileChange WriteAccount(AccountRow[] rows)
    {
        foreach (AccountRow row in rows.Where(row => row.Zone == ZoneTotals.All))
        {
            AccountGaps.Of(row.Class, row.AreaHa, row.NoOpeningHa, row.UnattributedHa, row.UnmappedClosingCodes, run.Settings.Accounts)
                .ToList()
                .ForEach(gap => run.Report(new Notice(gap, IsWarning: true)));
        }

        return writer.Write(OutputTables.Accounts, year: null, OutputTables.Accounts.Name, rows);
    }

    private IEnumerable<FileChange> WriteRejects(Revision revision) =>
        from page in revision.Basis is null ? revision.State.View.RejectPages() : revision.State.Changes.RejectPages
        let rejects = revision.State.View.Scan(Keys.Rejects(page)).Select(entry => StoredJson.FromBytes<Reject>(entry.Value))
        select writer.Write(OutputTables.Rejects, year: null, page.Name, [.. rejects]);
}
