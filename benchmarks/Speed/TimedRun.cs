using System.Collections.Concurrent;
using System.Diagnostics;
using StreamCarbon.Contracts;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Benchmarks.Speed;

/// <summary>One <c>run</c> of a <see cref="Planet"/>. It has its own process, so it compiles anew and has its own peak.</summary>
/// <param name="CarbonMgc">In the last year, like the emission.</param>
/// <param name="Phases">The seconds of each of <see cref="PhaseNames"/>, if the run did them all.</param>
internal sealed record TimedRun(double Seconds, double PeakGb, double CarbonMgc, double EmissionMgc, double[] Phases)
{
    public const string Command = "timed-run";

    public static string[] PhaseNames { get; } = ["Read", "Aggregate", "Validate", "Fit", "Predict and write", "Publish"];

    public static TimedRun Of(ProjectFolder project) => From(Peer.RunOurselves(Command, project.Root));

    public static TimedRun From(double[] figures) => new(figures[0], figures[1], figures[2], figures[3], figures[4..]);

    /// <summary>What that process does.</summary>
    public static async Task PrintAsync(ProjectFolder project)
    {
        var marks = new ConcurrentQueue<double>([0]);
        var clock = Stopwatch.StartNew();
        void Mark(RunEvent news)
        {
            if (news is StepStarted { Step: CommitStep.Aggregate } or TrainingStarted or Validated or TrainingEnded or Committed)
            {
                marks.Enqueue(clock.Elapsed.TotalSeconds);
            }
        }

        using ITransport log = Transport.Open(project, Planet.Settings);
        Commit? commit =
            await new Processor(project, Planet.Settings, log, new RunOptions { Observer = Mark }).RunAsync(CancellationToken.None);
        marks.Enqueue(clock.Elapsed.TotalSeconds);

        YearTotals last = commit!.Totals[^1];
        double?[] figures =
        [
            marks.Last(), Process.GetCurrentProcess().PeakWorkingSet64 / 1e9, last.CarbonMgc, last.EmissionMgc,
            .. marks.Zip(marks.Skip(1), (start, end) => end - start),
        ];
        Console.WriteLine(string.Join(' ', figures));
    }
}
