using System.Text.Json.Nodes;
using Confluent.Kafka;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Tests.Harness.Brokers;

namespace StreamCarbon.Tests.Pipeline;

/// <summary>The pipeline on the Kafka protocol.</summary>
public sealed class KafkaTests
{
    public static TheoryData<string> Brokers => [Broker.Modern, Broker.Legacy];

    [Theory]
    [MemberData(nameof(Brokers))]
    public async Task Kafka_gives_the_rows_of_a_clean_rebuild_and_can_be_replayed(string kind)
    {
        await using Broker broker = await Broker.StartAsync(kind);
        using var project = new TestProject(null, broker.Settings);
        var history = new RandomHistory(seed: 5);
        await project.Send(history.Messages[..700]).RunAsync();

        await project.Send(history.Messages[700..]).RunAsync(new RunOptions { Retrain = true });

        Assert.Equal(await TestProject.RebuildAsync(history.Final), project.Files());
        Assert.Equal(history.Messages.Length, project.Counts.Read);
        Assert.Empty((await project.ReplayAsync(project.Commits.Read(1))).Result.Differences!);
    }

    [Theory]
    [MemberData(nameof(Brokers))]
    public async Task Monitors_get_an_update_for_a_commit_and_the_groups_offsets(string kind)
    {
        await using Broker broker = await Broker.StartAsync(kind);
        using var project = new TestProject(null, broker.Settings);
        await project.Send(SmallWorld.Plots(2000)).RunAsync();

        using var monitor =
            new ConsumerBuilder<string, string>(broker.ClientWith(("group.id", "streamcarbon"), ("enable.auto.commit", "false"))).Build();
        monitor.Assign(
            PartitionsOf(broker, "streamcarbon.updates").Select(partition => new TopicPartitionOffset(partition, Offset.Beginning)));
        Message<string, string> update = monitor.Consume(Patience).Message;
        Assert.Equal(("1", 1), (update.Key, (int)JsonNode.Parse(update.Value)!["commit"]!));

        // A broker makes its offsets topic on first use, and may refuse a commit until then.
        await UntilAsync(() =>
        {
            project.Topics.ReportProgress(project.Commits.Head()!.Stream.NextOffsets());
            return monitor.Committed(PartitionsOf(broker, "streamcarbon.plots"), Patience).Sum(committed => committed.Offset) == 64;
        });
    }

    [Theory]
    [MemberData(nameof(Brokers))]
    public async Task Records_produced_by_kcat_are_processed(string kind)
    {
        Assert.SkipUnless(ChildProcess.IsInstalled("kcat"), "kcat is not installed.");
        await using Broker broker = await Broker.StartAsync(kind);
        using var project = new TestProject(null, broker.Settings);
        await project.Send(Wire.Loss("a", 0.15, 0.15, 2001, 10), Wire.Loss("b", 0.25, 0.15, 2001, 10)).RunAsync();
        File.WriteAllText(project["records"], """
            a|{"id": "a", "lat": 0.15, "lon": 0.15, "date": "2001-06-30", "area_ha": 12.5}
            b|
            c|not a record
            """ + "\n");

        IEnumerable<string> client =
            broker.ClientWith(("partitioner", "murmur2_random")).SelectMany(entry => new[] { "-X", $"{entry.Key}={entry.Value}" });
        (await ChildProcess.RunAsync(
            "kcat", ["-P", .. client, "-t", "streamcarbon.forest-loss", "-K", "|", "-Z", "-l", project["records"]])).Succeeded();

        Assert.Equal(0, (await project.RunAsync()).Stream.Ties);
        Assert.Equal([[12.5]], project.Query("SELECT cleared_ha FROM disturbance"));
        Assert.Equal([["not a record"]], project.Query("SELECT payload FROM rejects"));
    }

    [Fact]
    public async Task A_follower_outlives_a_broker_that_is_killed_in_mid_stream_and_picks_up_new_partitions()
    {
        await using LegacyBroker broker = await LegacyBroker.StartAsync();
        (string, string)[] smallFetches = [("kafka.client.queued.min.messages", "1"), ("kafka.client.batch.num.messages", "10")];
        using var project = new TestProject(
            null, [.. broker.Settings, .. smallFetches, ("kafka.client.fetch.message.max.bytes", "1000"),
                ("kafka.timeout_s", "3"), ("run.batch_records", "10")]);
        Wire[] shots = [.. Enumerable.Range(0, 3000).Select(index => Wire.Footprint($"shot-{index}", 0.05, 0.05, 2001, index % 200))];
        Wire[] late = [.. Enumerable.Range(0, 40).Select(index => Wire.Loss($"late-{index}", 0.01 * index, 0.35, 2003, 5))];
        int batches = 0;
        void KillInMidStream(RunEvent news) =>
            (news is MessagesApplied && ++batches == 20 ? broker.KillAsync() : Task.CompletedTask).Wait(Cancellation);

        await using (Follower follower = project.Send(SmallWorld.Everything).Send(shots).Follow(KillInMidStream))
        {
            await follower.SeesAsync<BrokerUnreachable>();
            Assert.Null(project.Commits.Head());
            await broker.ResumeAsync();
            await follower.CommitAsync(commit => commit.Model is not null);

            await broker.WidenAsync("streamcarbon.forest-loss", partitions: 5);
            await follower.CommitAsync(commit => commit.Stream.Offsets.Count(offset => offset.Topic == Topic.ForestLoss) == 5);
            using var producer = new ProducerBuilder<string, string>(broker.ClientWith()).Build();
            Array.ForEach(
                late,
                loss => producer.Produce(new Confluent.Kafka.TopicPartition("streamcarbon.forest-loss", 4), new() { Value = loss.Json! }));
            producer.Flush(Cancellation);
            await follower.CommitAsync(commit => commit.Stream.Counts[Topic.ForestLoss].Read == 41);
        }

        Assert.Equal(await TestProject.RebuildAsync([.. SmallWorld.Everything, .. shots, .. late]), project.Files());
        Assert.Equal(0, project.Counts.Duplicate);
    }

    [Theory]
    [InlineData("error")]
    [InlineData("earliest")]
    public async Task Messages_that_expire_just_before_they_are_read_are_not_skipped(string autoOffsetReset)
    {
        await using var broker = new MockBroker();
        using var project = new TestProject(null, [.. broker.Settings, ("kafka.client.auto.offset.reset", autoOffsetReset)]);
        project.Send(Wire.Plot("same", 0.1, 0.1, 2000, 100));
        int looks = 0;
        Wire Bulk() =>
            new(Topic.Plots, "same", Convert.ToBase64String(System.Security.Cryptography.RandomNumberGenerator.GetBytes(500_000)));
        void Overflow(RunEvent news) =>
            project.Send(Enumerable.Range(0, news is TopicsDescribed && ++looks == 1 ? 16 : 0).Select(_ => Bulk()));

        var error = await Assert.ThrowsAsync<OperationalException>(() => project.RunAsync(new RunOptions { Observer = Overflow }));

        Assert.Matches(@"plots partition \d: offsets 0 to \d+ have expired", error.Message);
        LostRange lost = Assert.Single((await project.RunAsync(new RunOptions { AcceptLoss = true })).Stream.Lost);
        Assert.Equal(17, lost.End + project.Counts.Read);
    }

    [Theory]
    [MemberData(nameof(Brokers))]
    public async Task A_longer_topic_of_the_same_name_is_not_taken_for_the_old_one(string kind)
    {
        await using Broker first = await Broker.StartAsync(kind);
        await using Broker second = await Broker.StartAsync(kind);
        using var project = new TestProject(null, first.Settings);
        using var longer = new TestProject(null, second.Settings);
        await project.Send(SmallWorld.Plots(2000)).RunAsync();
        longer.Send(SmallWorld.Plots(2000, offsetMgHa: 1)).Send(SmallWorld.Plots(2001));

        ToolResult result = await ToolResult.RunAsync("run", "--project", project.Change(second.Settings).Folder.Root);

        result.Failed(1, "plots partition 0", "made anew", "--accept-loss");
    }

    [Fact]
    public async Task Where_topics_have_ids_even_one_with_the_same_messages_is_told_apart()
    {
        await using var first = new GatedMock();
        await using var second = new GatedMock();
        using var project = new TestProject(null, first.Settings);
        using var twin = new TestProject(null, second.Settings);
        twin.Send(SmallWorld.Plots(2000));

        Commit commit = await project.Send(SmallWorld.Plots(2000)).RunAsync();

        Assert.Equal(Topics.All.Count, commit.Stream.Offsets.Select(offset => offset.TopicId).OfType<string>().Distinct().Count());
        Assert.Equal(1, (await project.RunAsync()).Number);
        (await ToolResult.RunAsync("run", "--project", project.Change(second.Settings).Folder.Root)).Failed(1, "made anew");
    }

    [Fact]
    public async Task A_transactions_marker_at_the_end_of_a_partition_does_not_hang_the_run()
    {
        await using Broker broker = await Broker.StartAsync(Broker.Modern);
        using var project = new TestProject(null, broker.Settings);
        project.Topics.CreateTopics(["plots"], Cancellation);
        using var producer = new ProducerBuilder<string, string>(broker.ClientWith(("transactional.id", "test"))).Build();
        producer.InitTransactions(Patience);
        producer.BeginTransaction();
        producer.Produce("streamcarbon.plots", new() { Key = "a", Value = Wire.Plot("a", 0.1, 0.1, 2000, 100).Json! });
        producer.CommitTransaction();

        Commit commit = await project.RunAsync();

        Assert.Equal(1, project.Counts.Accepted);
        Assert.Equal(
            project.Topics.Describe(Cancellation).Sum(extent => extent.End), commit.Stream.Offsets.Sum(offset => offset.NextOffset));
    }

    private static Confluent.Kafka.TopicPartition[] PartitionsOf(Broker broker, string topic)
    {
        using IAdminClient admin = new AdminClientBuilder(broker.ClientWith()).Build();
        return
        [
            .. admin.GetMetadata(topic, Patience)
                .Topics[0].Partitions.Select(found => new Confluent.Kafka.TopicPartition(topic, found.PartitionId)),
        ];
    }
}
