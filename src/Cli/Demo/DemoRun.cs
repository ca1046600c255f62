using StreamCarbon.Cli.Commands;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Querying;
using StreamCarbon.Sinks.Tables;

namespace StreamCarbon.Cli.Demo;

/// <summary>Streams the simulated island through a real project, a wave at a time, and tells what each wave changed.</summary>
internal sealed class DemoRun(Terminal terminal, ProjectFolder project)
{
    private const double MgPerTg = 1e6;

    private static readonly Settings Settings = new()
    {
        Description = "SIMULATED data: an island that does not exist",
        Grid = new GridSettings { Box = Island.Box, Cells = Island.Grid, TileCells = 20 },
        Years = new YearSettings { FirstYear = Island.FirstYear, LastYear = Island.LastYear },
        Zones = new ZoneSettings { File = new NamedFile(".geojson", "zones.geojson") },
        Alerts = new AlertSettings { Zones = ["Reserve=500000"] },
        Carbon = new CarbonSettings { BiomeRoots = [] },
        Bookkeeping = new BookkeepingSettings { Enabled = true, LossAsClearing = true, BiomePfts = ["1=tropical_evergreen", "2=savanna"] },
    };

    private readonly Island island = new();

    public async Task RunAsync(CancellationToken stop)
    {
        Wave[] waves = new Survey(island).Waves();
        using ITransport log = Transport.Open(project, Settings);
        ClearEarlierDemo(log, waves, stop);
        InitCommand.Create(project, Settings);
        File.WriteAllText(Path.Combine(project.Root, Settings.Zones.File.Path), island.Zones());
        terminal.Print(
            $"All data here is SIMULATED: an island of {island.Places.Count:N0} cells that does not exist, so its truth is known.");

        Commit? head = null;
        foreach ((int index, Wave wave) in waves.Index())
        {
            terminal.Print();
            terminal.Print($"Wave {index + 1}: {wave.Title}.");
            Commit commit = await StreamAsync(wave, log, stop);
            Tell(head, commit);
            head = commit;
        }

        PrintTotals(head!);
        terminal.Print();
        using var query = new CommitQuery(new OutputFolder(project), number: null, stop);
        string near = Path.GetRelativePath(".", project.Root);
        string folder = near.StartsWith("..", StringComparison.Ordinal) ? project.Root : near;
        ReportCommand.Write(query, Settings, project.Report);
        terminal.Print(
            $"Open {Path.Combine(folder, Path.GetFileName(project.Report))} in a browser. Or find the cells that lost the most carbon:");
        terminal.Print($"  streamcarbon query --project {ShellWord(folder)} "
            + "\"SELECT year, lat, lon, emission_mgc FROM fluxes ORDER BY emission_mgc DESC LIMIT 5\"");
    }

    private static string ShellWord(string path) =>
        path.All(letter => char.IsLetterOrDigit(letter) || "/._-".Contains(letter)) ? path : $"'{path.Replace("'", "'\\''")}'";

    private static string Teragrams(double? mgc) => mgc is null ? "" : $"{mgc / MgPerTg:N1}";

    private static string Teragrams(double? mgc, double? sdMgc) => mgc is null ? "" : $"{Teragrams(mgc)} +- {Teragrams(sdMgc)}";

    /// <summary>A demo can be run again in its own folder, unless someone has since added records to it.</summary>
    private void ClearEarlierDemo(ITransport log, Wave[] waves, CancellationToken stop)
    {
        if (!Directory.Exists(project.Root) || !Directory.EnumerateFileSystemEntries(project.Root).Any())
        {
            return;
        }

        bool isDemo = File.Exists(project.SettingsFile) && SettingsReader.Load(project).Description == Settings.Description
            && log.Describe(stop).All(topic => topic.End <= waves.Sum(wave => wave.Messages[topic.Partition.Topic].Count()));
        using IDisposable writerLock = (isDemo ? FileLock.TryTake(project.WriterLock) : null)
            ?? throw new InputException(
                $"{project.Root} holds more than an earlier demo, or is in use. Name a new folder: streamcarbon demo DIR");
        Array.ForEach(
            [.. ((string[])[project.Log, project.State, project.Out]).Where(Directory.Exists)], folder => Directory.Delete(folder, true));
        File.Delete(project.SettingsFile);
    }

    private async Task<Commit> StreamAsync(Wave wave, ITransport log, CancellationToken stop)
    {
        foreach (IGrouping<Topic, Message> topic in wave.Messages)
        {
            log.Append(topic.Key.Name(), topic, stop);
        }

        Commit? commit = await terminal.WithProgressAsync(bar =>
            new Processor(project, Settings, log, new RunOptions { Observer = new RunProgress(bar).Observe }).RunAsync(stop));
        stop.ThrowIfCancellationRequested();
        return commit!;
    }

    private void Tell(Commit? before, Commit after)
    {
        FileDifference[] files = [.. new Manifests(new OutputFolder(project)).Compare(before, after)];
        int[] years = [.. files.Select(file => file.Slice.Year).OfType<int>()];
        string span = years.Min() == years.Max() ? $"{years.Min()} only" : $"{years.Min()} to {years.Max()}";
        terminal.Print($"  Commit {after.Number} wrote {files.Length} files, for {span}.");
        YearTotals last = after.Totals[^1];
        terminal.Print(before?.Model?.Id == after.Model?.Id
            ? $"  The model stays. Emissions in {last.Year} are now {Teragrams(last.EmissionMgc, last.EmissionSdMgc)} TgC."
            : $"  {Wording.Model(after, Settings)}");
        foreach (Alert alert in after.NewAlerts())
        {
            terminal.Print($"  Alert: {alert.Zone} has passed its threshold for {alert.Year}.");
        }

        terminal.Print($"  Carbon in {last.Year}: {Teragrams(last.CarbonMgc, last.CarbonSdMgc)} TgC. "
            + $"The truth is {Teragrams(island.CarbonMgc(last.Year))}.");
    }

    private void PrintTotals(Commit commit)
    {
        string[] Row(YearTotals totals) =>
        [
            $"{totals.Year}",
            Teragrams(totals.CarbonMgc, totals.CarbonSdMgc),
            Teragrams(island.CarbonMgc(totals.Year)),
            Teragrams(totals.EmissionMgc, totals.EmissionSdMgc),
            Teragrams(totals.Year > Island.FirstYear ? island.EmissionMgc(totals.Year) : null),
            Teragrams(totals.NetMgc, totals.NetSdMgc),
            Teragrams(totals.Year > Island.FirstYear ? island.CarbonMgc(totals.Year - 1) - island.CarbonMgc(totals.Year) : null),
        ];

        terminal.Print();
        terminal.Print($"Simulated totals in TgC, +- one SD. Toward the atmosphere is positive. "
            + $"{Island.LastYear} has no covariates yet, and is carried.");
        TextTable.Print(terminal, ["year", "carbon", "truth", "emission", "truth", "net", "truth"], commit.Totals.Select(Row), _ => false);
    }
}
