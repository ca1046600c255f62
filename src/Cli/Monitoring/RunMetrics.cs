using Prometheus;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline;
using StreamCarbon.Pipeline.Reading;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Cli.Monitoring;

/// <summary>What the live page asks for every second.</summary>
/// <param name="Lag">Messages that no commit covers yet. Null until the topics have been seen.</param>
internal sealed record LiveStatus(long? Commit, IReadOnlyDictionary<Topic, long>? Lag, bool IsTraining, string? Trouble);

/// <summary>A run's Prometheus metrics. Their names are a public interface.</summary>
internal sealed class RunMetrics
{
    private readonly CollectorRegistry registry = Metrics.NewCustomRegistry();
    private readonly MetricFactory metrics;
    private readonly Lock observing = new();
    private IReadOnlyList<PartitionExtent>? extents;
    private IReadOnlyDictionary<TopicPartition, long>? applied;
    private Commit? head;

    public RunMetrics()
    {
        metrics = Metrics.WithCustomRegistry(registry);
        Training.Set(0);
    }

    /// <summary>Why the run is not healthy; null if it is.</summary>
    public string? Trouble { get; private set; }

    private Gauge Training => Gauge("training", "1 while a model is being trained.");

    private Gauge BrokerUp => Gauge("broker_up", "0 while the topics cannot be reached.");

    public void Observe(RunEvent news)
    {
        lock (observing)
        {
            switch (news)
            {
                case Opened opened:
                    head = opened.Head;
                    break;
                case TopicsDescribed described:
                    (extents, Trouble) = (described.Extents, null);
                    BrokerUp.Set(1);
                    break;
                case BrokerUnreachable:
                    Trouble = "Kafka cannot be reached.";
                    BrokerUp.Set(0);
                    break;
                case MessagesApplied read:
                    applied = read.NextOffsets;
                    break;
                case TrainingStarted or TrainingEnded:
                    Training.Set(news is TrainingStarted ? 1 : 0);
                    break;
                case Committed committed:
                    head = committed.Commit;
                    Gauge("commit_duration_seconds", "From the last commit's checkpoint to its publication.")
                        .Set(committed.Took.TotalSeconds);
                    break;
            }
        }
    }

    public LiveStatus Status()
    {
        lock (observing)
        {
            Dictionary<TopicPartition, long> committed = (head?.Stream ?? StreamPosition.Start).NextOffsets();
            return new LiveStatus(head?.Number, extents is null ? null : Lag.Of(extents, committed), Training.Value > 0, Trouble);
        }
    }

    public Task ExportAsync(Stream stream, CancellationToken cancellation)
    {
        lock (observing)
        {
            SetLag();
            SetCommit();
        }

        return registry.CollectAndExportAsTextAsync(stream, cancellation);
    }

    private static double Seconds(DateTimeOffset? time) => time?.ToUnixTimeMilliseconds() / 1000.0 ?? double.NaN;

    private Gauge Gauge(string name, string help, params string[] labels) => metrics.CreateGauge($"streamcarbon_{name}", help, labels);

    private void SetLag()
    {
        Dictionary<TopicPartition, long> committed = (head?.Stream ?? StreamPosition.Start).NextOffsets();
        foreach (Topic topic in extents is null ? [] : Topics.All)
        {
            Gauge("lag_read_messages", "Messages on a topic that are not yet read into the state.", "topic")
                .WithLabels(topic.Name()).Set(Lag.Of(extents!, applied ?? committed)[topic]);
            Gauge("lag_committed_messages", "Messages on a topic that no commit covers yet.", "topic")
                .WithLabels(topic.Name()).Set(Lag.Of(extents!, committed)[topic]);
        }
    }

    private void SetCommit()
    {
        Gauge("commit", "The number of the last commit.").Set(head?.Number ?? 0);
        Gauge("commit_timestamp_seconds", "When the last commit was made.").Set(Seconds(head?.Time));
        Gauge("model_timestamp_seconds", "When the model was trained.").Set(Seconds(head?.Model?.TrainedAt));
        Gauge("model_block_r2", "The model's R2 on held-out spatial blocks.").Set(head?.Model?.SpatialBlocks?.R2 ?? double.NaN);
        Gauge("samples_changed_ratio", "Samples changed since training, over the model's.").Set(head?.Samples.ChangedShare ?? 0);
        Gauge("ties", "Records whose winner was settled by its partition's number.").Set(head?.Stream.Ties ?? 0);

        Counter records =
            metrics.CreateCounter("streamcarbon_records_total", "Committed records, by what became of them.", "topic", "outcome");
        foreach ((Topic topic, RecordCounts counts) in (head?.Stream ?? StreamPosition.Start).Counts)
        {
            records.WithLabels(topic.Name(), "accepted").IncTo(counts.Accepted);
            records.WithLabels(topic.Name(), "filtered").IncTo(counts.Filtered);
            records.WithLabels(topic.Name(), "duplicate").IncTo(counts.Duplicate);
            records.WithLabels(topic.Name(), "rejected").IncTo(counts.Rejected);
        }
    }
}
