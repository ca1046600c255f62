using System.Diagnostics;
using System.Threading.Channels;
using MathNet.Numerics.Statistics;
using StreamCarbon.Contracts;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline;

namespace StreamCarbon.Benchmarks.Speed;

/// <summary>One loss record at a time, each in another year and tile, to its commit by a following run.</summary>
internal static class UpdateBenchmark
{
    private const int Updates = 15;

    /// <summary>From before the record is appended, so the wait for the follower's next look is included.</summary>
    public static async Task<double> MedianSecondsAsync(Planet planet, ProjectFolder project, ITransport log)
    {
        var commits = Channel.CreateUnbounded<Committed>();
        var options = new RunOptions { Follow = true, Observer = news => _ = news is Committed commit && commits.Writer.TryWrite(commit) };
        using var stop = new CancellationTokenSource();
        Task following = Task.Run(() => new Processor(project, Planet.Settings, log, options).RunAsync(stop.Token));
        _ = following.ContinueWith(ended => commits.Writer.Complete(ended.Exception), TaskScheduler.Default);
        var seconds = new List<double>();
        IEnumerable<float[]> later = planet.Rows("forest-loss").Where(row => row[2] > Planet.FirstYear);
        foreach (float[] loss in later.Chunk(planet.Cells / 20).Take(Updates).Select(rows => rows[0]))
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
