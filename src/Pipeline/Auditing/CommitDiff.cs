using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Pipeline.Auditing;

/// <summary>How one total moved. The parts add up to the change, in which a total that is missing counts as zero.</summary>
/// <param name="OtherMgc">Due to settings, to a new release, or to years that other records opened.</param>
public sealed record TotalChange(
    string Zone, int Year, string Quantity, double? BeforeMgc, double? AfterMgc, double DisturbanceMgc, double CovariatesMgc,
    double ModelMgc, double OtherMgc)
{
    public double ChangeMgc => (AfterMgc ?? 0) - (BeforeMgc ?? 0);
}

/// <summary>
/// Goes from one commit to another a cause at a time: first the later one's disturbance, then its covariates, and then its model.
/// A step that is neither commit is run for real, in a scratch project. With only one cause, none is.
/// </summary>
public sealed class CommitDiff(ProjectFolder project, Settings present, ITransport topics, RunOptions options) : IDisposable
{
    private static readonly string[] Quantities = ["carbon", "emission", "removal", "net"];
    private static readonly Topic[] Disturbance = [Topic.ForestLoss, Topic.BurnedArea];

    private readonly OutputFolder output = new(project);
    private DirectoryInfo? scratch;

    public async Task<TotalChange[]> RunAsync(long earlier, long later, CancellationToken stop)
    {
        // While these are open, the commits' models are not pruned.
        using var first = new CommitQuery(output, earlier, stop);
        using var last = new CommitQuery(output, later, stop);
        (Commit from, Commit to) = (first.Commit, last.Commit);
        bool HasNews(params Topic[] some) => !Offsets(from, some).SequenceEqual(Offsets(to, some));
        (bool IsNew, Topic[] Topics, ModelRecord? Model)[] steps =
        [
            (HasNews(Disturbance), Disturbance, from.Model),
            (HasNews(Topic.Covariates), [.. Disturbance, Topic.Covariates], from.Model),
            (from.Model?.Id != to.Model?.Id, [.. Topics.All], to.Model),
        ];
        bool hasOther = from.Settings != to.Settings || from.ProductVersion != to.ProductVersion;

        List<Figures> path = [Read(first)];
        foreach ((int index, (bool isNew, Topic[] advanced, ModelRecord? model)) in steps.Index())
        {
            bool isLastCause = !hasOther && !steps[(index + 1)..].Any(step => step.IsNew);
            PartitionOffset[] until =
            [
                .. to.Stream.Offsets.Where(offset => advanced.Contains(offset.Topic))
                    .Concat(from.Stream.Offsets.Where(offset => !advanced.Contains(offset.Topic))),
            ];
            path.Add(
                !isNew ? path[^1]
                : isLastCause ? Read(last)
                : model is null ? []
                : await SupposeAsync(first.Settings, to, until, model, stop));
        }

        path.Add(Read(last));
        return
        [
            .. from key in path[0].Keys.Union(path[^1].Keys)
               let parts = path.Zip(path.Skip(1), (before, after) =>
                   (after.GetValueOrDefault(key) ?? 0) - (before.GetValueOrDefault(key) ?? 0)).ToArray()
               where parts.Any(part => part != 0)
               let beforeMgc = path[0].GetValueOrDefault(key)
               let afterMgc = path[^1].GetValueOrDefault(key)
               select new TotalChange(key.Zone, key.Year, key.Quantity, beforeMgc, afterMgc, parts[0], parts[1], parts[2], parts[3]),
        ];
    }

    public void Dispose() => scratch?.Delete(recursive: true);

    private static IEnumerable<(TopicPartition, long)> Offsets(Commit commit, Topic[] some) =>
        from offset in commit.Stream.Offsets
        where some.Contains(offset.Topic) && offset.NextOffset > 0
        select (offset.Key(), offset.NextOffset);

    private static Figures Read(CommitQuery query)
    {
        Figures figures = [];
        foreach (QueryRow row in
            query.Rows($"SELECT zone, year, {string.Join(", ", Quantities.Select(name => $"{name}_mgc"))} FROM totals"))
        {
            Array.ForEach(Quantities, name => figures[((string)row["zone"]!, (int)(long)row["year"]!, name)] = row.Number($"{name}_mgc"));
        }

        return figures;
    }

    /// <summary>Each step goes on from the one before, so it redoes only what its cause reaches.</summary>
    private async Task<Figures> SupposeAsync(
        Settings stored, Commit later, PartitionOffset[] until, ModelRecord model, CancellationToken stop)
    {
        scratch ??= Directory.CreateTempSubdirectory("streamcarbon-diff-");
        var folder = new ProjectFolder(scratch.FullName);
        Settings settings = SettingsReader.Restore(stored, present) with
        {
            SendsUpdates = false,
            Accounts = new(),
            Alerts = new(),
            Output = new(),
            Bookkeeping = stored.Bookkeeping with { Enabled = false },
        };
        RunOptions run = options with { Original = later, Until = until, Borrowed = (model, output) };
        await new Processor(folder, settings, topics, run).RunAsync(stop);
        stop.ThrowIfCancellationRequested();
        using var query = new CommitQuery(new OutputFolder(folder), number: null, stop);
        return Read(query);
    }

    private sealed class Figures : Dictionary<(string Zone, int Year, string Quantity), double?>;
}
