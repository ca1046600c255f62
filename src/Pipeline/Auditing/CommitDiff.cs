using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Pipeline.Auditing;

/// <summary>How one total moved. The parts add up to the change, in which a total that is missing counts as zero.</summary>
/// <param name="OtherMgc">Due to settings or a new release, and the stock that a new year starts with.</param>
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

        // A model that has lost a layer maps nothing, so then the covariates can only be brought up to date together with the model.
        static IEnumerable<string> Layers(Commit commit) => [.. commit.Model?.StaticLayers ?? [], .. commit.Model?.AnnualLayers ?? []];
        bool keepsLayers = !Layers(from).Except(Layers(to)).Any();
        (bool IsNew, Topic[] Topics, ModelRecord? Model)[] steps =
        [
            (to.Stream.HasNews(from.Stream, Disturbance), Disturbance, from.Model),
            (to.Stream.HasNews(from.Stream, Topic.Covariates) && keepsLayers, [.. Disturbance, Topic.Covariates], from.Model),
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
            .. path[0].Keys.Union(path[^1].Keys)
                .Select(key => Split(key, path))
                .Where(change => (change.DisturbanceMgc, change.CovariatesMgc, change.ModelMgc, change.OtherMgc) != (0, 0, 0, 0)),
        ];
    }

    public void Dispose() => scratch?.Delete(recursive: true);

    /// <param name="path">The earlier commit, the three steps, and the later commit.</param>
    private static TotalChange Split((string Zone, int Year, string Quantity) key, List<Figures> path)
    {
        (double? beforeMgc, double? afterMgc) = (path[0].GetValueOrDefault(key), path[^1].GetValueOrDefault(key));
        double[] steps = [.. path.Select(figures => figures.CarriedTo(key) ?? 0)];

        // A year that opens starts with the stock of the year before, which no record has caused.
        double otherMgc = steps[4] - steps[3] + (steps[0] - (beforeMgc ?? 0)) + ((afterMgc ?? 0) - steps[4]);
        return new TotalChange(
            key.Zone, key.Year, key.Quantity, beforeMgc, afterMgc, steps[1] - steps[0], steps[2] - steps[1], steps[3] - steps[2], otherMgc);
    }

    private static Figures Read(CommitQuery query)
    {
        var figures = new Figures { LastYear = query.Commit.LastYear };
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

    private sealed class Figures : Dictionary<(string Zone, int Year, string Quantity), double?>
    {
        public int LastYear { get; init; }

        /// <summary>Past the last year, the stock stays as it is and nothing flows.</summary>
        public double? CarriedTo((string Zone, int Year, string Quantity) key) =>
            this.GetValueOrDefault(key.Quantity == "carbon" ? key with { Year = Math.Min(key.Year, LastYear) } : key);
    }
}
