using System.Text;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline;
using StreamCarbon.Tests.Harness.Brokers;

namespace StreamCarbon.Tests.Pipeline;

/// <summary>It weighs the heap, so it runs alone.</summary>
[CollectionDefinition(nameof(BackPressureTests), DisableParallelization = true)]
[Collection(nameof(BackPressureTests))]
public sealed class BackPressureTests(ITestOutputHelper log)
{
    private const int Records = 1_000_000;

    /// <summary>The messages come to 400 MB, and the state's write buffer is allowed 64.</summary>
    private const long AllowedBytes = 128 << 20;

    [Theory]
    [InlineData(Broker.Modern)]
    [InlineData(Broker.Legacy)]
    public async Task With_a_stalled_sink_and_a_million_waiting_records_memory_stays_bounded_and_the_consumer_alive(string kind)
    {
        await using Broker broker = await Broker.StartAsync(kind);
        using var project = new TestProject(
            null, [.. broker.Settings, ("kafka.client.session.timeout.ms", "1000"), ("kafka.client.max.poll.interval.ms", "1000")]);
        using var sinkMayWrite = new ManualResetEventSlim();
        using var stateMayApply = new ManualResetEventSlim(initialState: true);
        void Stall(RunEvent news) => Assert.True(news switch
        {
            StepStarted { Step: CommitStep.WriteCommit } => sinkMayWrite.Wait(Patience, Cancellation),
            MessagesApplied => stateMayApply.Wait(Patience, Cancellation),
            _ => true,
        });
        long Applied() => project.Events.OfType<MessagesApplied>().LastOrDefault()?.NextOffsets.Values.Sum() ?? 0;

        await using Follower follower = project.Follow(Stall);
        await UntilAsync(() => project.Events.Contains(new StepStarted(CommitStep.WriteCommit)), follower.Run);
        long baseline = GC.GetTotalMemory(forceFullCollection: true);

        // First the state stalls too, for longer than a group would wait for a poll, so the stall reaches back to the consumer.
        stateMayApply.Reset();
        project.Topics.Append("footprints", Enumerable.Range(0, Records).Select(Footprint), Cancellation);
        await Task.Delay(TimeSpan.FromSeconds(3), Cancellation);
        Assert.InRange(Applied(), 0, project.Settings.Run.BatchRecords);
        long peak = GC.GetTotalMemory(forceFullCollection: true);

        stateMayApply.Set();
        for (int fifth = 1; fifth <= 5; fifth++)
        {
            await UntilAsync(() => Applied() >= fifth * Records / 5, follower.Run);
            peak = Math.Max(peak, GC.GetTotalMemory(forceFullCollection: true));
        }

        log.WriteLine($"The heap grew by {(peak - baseline) >> 20} MB.");
        Assert.Null(project.Commits.Head());
        sinkMayWrite.Set();
        await follower.CommitAsync(commit => commit.Stream.Counts[Topic.Footprints].Accepted == Records);
        Assert.InRange(peak - baseline, long.MinValue, AllowedBytes);
        Assert.Equal(Records, project.Number("SELECT sum(n_footprints)::BIGINT FROM samples"));
        Assert.Empty(project.Events.OfType<BrokerUnreachable>());
    }

    /// <summary>The padding compresses to almost nothing, so that all of them fit in the mock cluster.</summary>
    private static Message Footprint(int index) => new(null, Encoding.UTF8.GetBytes(
        $$"""{"note":"{{new string(' ', 330)}}","lat":0.{{index % 2 * 4}}5,"lon":0.05,"year":2001,"agb_mg_ha":100,"id":{{index}}}"""));
}
