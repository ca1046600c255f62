using System.Collections.Concurrent;
using System.Diagnostics;
using System.Threading.Channels;
using MathNet.Numerics.Statistics;
using StreamCarbon.Contracts;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Benchmarks.Speed;

/// <summary>A whole project from its embedded log, beside a batch script, and then one loss record at a time.</summary>
internal static class RebuildBenchmark
{
    private const int Updates = 15;

    public static async Task PrintAsync(double scale, int repeats, bool withPeer)
    {
        var planet = new Planet(scale);
        var project = new ProjectFolder(Directory.CreateTempSubdirectory("streamcarbon-planet-").FullName);
        try
        {
            using ITransport log = Transport.Open(project, Planet.Settings);
            planet.Write(log, withPeer ? project.Root : null);
            var runs = new List<(double[] Phases, Commit Commit)>();
            while (runs.Count < repeats)
            {
                runs.Add(await RebuildAsync(project, log));
            }

            double rebuild = runs.Select(run => run.Phases.Sum()).Median();
            Console.WriteLine($"{planet.Cells:N0} SIMULATED cells, {Environment.ProcessorCount} threads, medians of {repeats}");
            Console.WriteLine($"Rebuild: {rebuild:F1} s, with a peak of {Process.GetCurrentProcess().PeakWorkingSet64 / 1e9:F2} GB");
            foreach ((int phase, string name) in ((string[])["read", "aggregate", "validate", "fit", "predict and write", "copy"]).Index())
            {
                Console.WriteLine($"  {name}: {runs.Select(run => run.Phases[phase]).Median():F1} s");
            }

            double update = await UpdateAsync(planet, project, log);
            Console.WriteLine($"One loss record to its commit: {update:F3} s, or 1/{rebuild / update:F0} of the rebuild");
            if (withPeer)
            {
                PrintPeer(project, runs[0].Commit.Totals[^1], rebuild, repeats);
            }
        }
        finally
        {
            Directory.Delete(project.Root, recursive: true);
        }
    }

    private static void PrintPeer(ProjectFolder project, YearTotals ours, double rebuild, int repeats)
    {
        double[][] runs = [.. Enumerable.Range(0, repeats).Select(_ => Peer.Run("rebuild.py", project.Root, Environment.ProcessorCount))];
        double seconds = runs.Select(run => run[0]).Median();
        Console.WriteLine($"pandas and scikit-learn: {seconds:F1} s, so ours is {seconds / rebuild:F1} x as fast");
        Console.WriteLine(
            $"  Its last year over ours: carbon {runs[0][1] / ours.CarbonMgc:F4}, emission {runs[0][2] / ours.EmissionMgc:F4}");
    }

    private static async Task<(double[] Phases, Commit Commit)> RebuildAsync(ProjectFolder project, ITransport log)
    {
        Array.ForEach(
            [.. new[] { project.State, project.Out }.Where(Directory.Exists)], folder => Directory.Delete(folder, recursive: true));
        var marks = new ConcurrentQueue<double>([0]);
        var clock = Stopwatch.StartNew();
        void Mark(RunEvent news)
        {
            if (news is StepStarted { Step: CommitStep.Aggregate } or TrainingStarted or Validated or TrainingEnded or Committed)
            {
                marks.Enqueue(clock.Elapsed.TotalSeconds);
            }
        }

        Commit? commit =
            await new Processor(project, Planet.Settings, log, new RunOptions { Observer = Mark }).RunAsync(CancellationToken.None);
        marks.Enqueue(clock.Elapsed.TotalSeconds);
        return ([.. marks.Zip(marks.Skip(1), (start, end) => end - start)], commit!);
    }

    /// <summary>From before the record is appended, so the wait for the follower's next look is included.</summary>
    private static async Task<double> UpdateAsync(Planet planet, ProjectFolder project, ITransport log)
    {
        var commits = Channel.CreateUnbounded<Committed>();
        var options = new RunOptions { Follow = true, Observer = news => _ = news is Committed commit && commits.Writer.TryWrite(commit) };
        using var stop = new CancellationTokenSource();
        Task following = Task.Run(() => new Processor(project, Planet.Settings, log, options).RunAsync(stop.Token));
        _ = following.ContinueWith(ended => commits.Writer.Complete(ended.Exception), TaskScheduler.Default);
        var seconds = new List<double>();
        foreach (float[] loss in
            planet.Rows("forest-loss")
                .Where(row => row[2] > Planet.FirstYear)
                .Chunk(planet.Cells / 20)
                .Take(Updates)
                .Select(rows => rows[0]))
        {
            await Task.Delay(TimeSpan.FromMilliseconds(500 + (37 * seconds.Count)));
            var clock = Stopwatch.StartNew();
            log.Append(
                "forest-loss", [Planet.ToMessage(Planet.ColumnsOf("forest-loss"), loss, id: -1 - seconds.Count)], CancellationToken.None);
            await commits.Reader.ReadAsync();
            seconds.Add(clock.Elapsed.TotalSeconds);
        }

        await stop.CancelAsync();
        await following;
        return seconds.Median();
    }
}
