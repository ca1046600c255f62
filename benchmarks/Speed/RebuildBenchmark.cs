using System.Diagnostics;
using MathNet.Numerics.Statistics;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Querying;
using StreamCarbon.Sinks.Reporting;

namespace StreamCarbon.Benchmarks.Speed;

/// <summary>A whole project from its embedded log, beside a batch script. Then a run with nothing new, and single updates.</summary>
/// <param name="peerRepeats">Zero leaves the script out.</param>
internal sealed class RebuildBenchmark(int repeats, int peerRepeats)
{
    public async Task PrintAsync(double[] scales)
    {
        var results = new List<Result>();
        foreach (double scale in scales)
        {
            results.Add(await MeasureAsync(scale));
        }

        void Row(string name, Func<Result, string> text) => Console.WriteLine($"| {name} | {string.Join(" | ", results.Select(text))} |");

        Console.WriteLine($"SIMULATED, {Environment.ProcessorCount} threads, medians of {repeats}, and of {peerRepeats} for the script.");
        Console.WriteLine();
        Row("Scale", result => $"{result.Scale}");
        Console.WriteLine($"|---|{string.Concat(results.Select(_ => "---|"))}");
        foreach ((int phase, string name) in TimedRun.PhaseNames.Index())
        {
            Row(name, result => $"{result.Ours.Select(run => run.Phases[phase]).Median():F1} s");
        }

        Row("**Rebuild**", result => $"{result.Seconds:F1} s");
        Row("Each run", result => string.Join(", ", result.Ours.Select(run => $"{run.Seconds:F1} s")));
        Row("Its growth", result => $"{result.Seconds / results[0].Seconds:F1} x");
        Row("Peak memory", result => $"{result.Ours.Max(run => run.PeakGb):F2} GB");
        Row("On disk: log, state, out", result => string.Join(", ", result.FolderGb.Select(size => $"{size:F1} GB")));
        Row("A run with nothing new", result => $"{result.Idle.Seconds:F2} s, {result.Idle.PeakGb:F2} GB");
        Row("**One update**", result => $"{result.UpdateSeconds:F3} s, or 1/{result.Seconds / result.UpdateSeconds:F0}");
        Row("Its growth", result => $"{result.UpdateSeconds / results[0].UpdateSeconds:F2} x");
        Row("The report", result => $"{result.Report.Mb:F1} MB in {result.Report.Seconds:F1} s");
        if (peerRepeats > 0)
        {
            Row("The script", result => $"{result.PeerSeconds:F1} s, {result.Peer.Max(run => run.PeakGb):F2} GB");
            Row("**Its time over ours**", result => $"{result.PeerSeconds / result.Seconds:F1} x");
            Row("Its carbon over ours", result => $"{result.Peer[0].CarbonMgc / result.Ours[0].CarbonMgc:F4}");
            Row("Its emission over ours", result => $"{result.Peer[0].EmissionMgc / result.Ours[0].EmissionMgc:F4}");
        }
    }

    private static double GbIn(string folder) =>
        new DirectoryInfo(folder).EnumerateFiles("*", SearchOption.AllDirectories).Sum(file => file.Length) / 1e9;

    private static TimedRun Rebuild(ProjectFolder project)
    {
        foreach (string folder in new[] { project.State, project.Out }.Where(Directory.Exists))
        {
            Directory.Delete(folder, recursive: true);
        }

        return TimedRun.Of(project);
    }

    private static (double Mb, double Seconds) Report(ProjectFolder project)
    {
        var watch = Stopwatch.StartNew();
        using var query = new CommitQuery(new OutputFolder(project), number: null, CancellationToken.None);
        var context = new ReportContext("SIMULATED", new Dictionary<string, Shape>(), Notes: [], Quality: [], WithRejects: false);
        return (ReportPage.Html(ReportData.Pack(query, context)).Length / 1e6, watch.Elapsed.TotalSeconds);
    }

    private async Task<Result> MeasureAsync(double scale)
    {
        var planet = new Planet(scale);
        var project = new ProjectFolder(Directory.CreateTempSubdirectory("streamcarbon-planet-").FullName);
        try
        {
            using ITransport log = Transport.Open(project, Planet.Settings);
            planet.Write(log, peerRepeats > 0 ? project.Root : null);
            TimedRun[] ours = [.. Enumerable.Range(0, repeats).Select(_ => Rebuild(project))];
            double[] folderGb = [GbIn(project.Log), GbIn(project.State), GbIn(project.Out)];
            TimedRun idle = TimedRun.Of(project);
            double update = await UpdateBenchmark.MedianSecondsAsync(planet, project, log);
            TimedRun RunPeer(int repeat) => TimedRun.From(Peer.Run("rebuild.py", project.Root, Environment.ProcessorCount));
            return new Result(scale, ours, folderGb, idle, update, Report(project), [.. Enumerable.Range(0, peerRepeats).Select(RunPeer)]);
        }
        finally
        {
            Directory.Delete(project.Root, recursive: true);
        }
    }

    private sealed record Result(
        double Scale, TimedRun[] Ours, double[] FolderGb, TimedRun Idle, double UpdateSeconds, (double Mb, double Seconds) Report,
        TimedRun[] Peer)
    {
        public double Seconds => Ours.Select(run => run.Seconds).Median();

        public double PeerSeconds => Peer.Select(run => run.Seconds).Median();
    }
}
