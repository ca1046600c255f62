using System.Diagnostics;
using System.Globalization;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using TopicPartition = StreamCarbon.Contracts.Records.TopicPartition;

namespace StreamCarbon.Ingest.Transports.Kafka;

/// <summary>Creates the topics, and asks what they hold.</summary>
internal sealed class KafkaTopics : IDisposable
{
    private static readonly TimeSpan Turn = TimeSpan.FromSeconds(3);

    private readonly KafkaSettings settings;
    private readonly KafkaClients clients;

    // A consumer that never fetches. On the reading one, each question would queue behind a long poll.
    private readonly IConsumer<byte[]?, byte[]?> client;
    private readonly IAdminClient admin;
    private readonly KafkaTopicIds topicIds;
    private bool isRefusedToCreate;

    public KafkaTopics(KafkaSettings settings, KafkaClients clients)
    {
        this.settings = settings;
        this.clients = clients;
        client = clients.NewConsumer();
        admin = new DependentAdminClientBuilder(client.Handle).Build();
        topicIds = new KafkaTopicIds(admin, clients.Timeout);
    }

    public string NameOf(string topic) => $"{settings.TopicPrefix}.{topic}";

    /// <summary>
    /// Replay and the rebuilding of state need the whole history, so retention is unlimited and nothing is compacted.
    /// The updates have one partition, which keeps them in order.
    /// </summary>
    /// <param name="createByUse">Asks for a topic in the way that makes a broker create it with its own defaults.</param>
    public void Create(IEnumerable<string> topics, Action<string> createByUse, CancellationToken cancellation)
    {
        string[] wanted = [.. topics.Select(NameOf)];
        string[] missing = Missing(wanted, cancellation);
        if (missing.Length == 0 || isRefusedToCreate)
        {
            Array.ForEach(missing, createByUse);
            return;
        }

        var configs = new Dictionary<string, string>
        {
            ["retention.ms"] = "-1",
            ["retention.bytes"] = "-1",
            ["cleanup.policy"] = "delete",
            ["max.message.bytes"] = KafkaClients.MaxBatchBytes.ToString(CultureInfo.InvariantCulture),
        };
        var specifications = missing.Select(name => new TopicSpecification
        {
            Name = name,
            NumPartitions = name == NameOf(Topics.Updates) ? 1 : settings.Partitions,
            ReplicationFactor = -1,
            Configs = configs,
        });
        try
        {
            admin.CreateTopicsAsync(specifications, new CreateTopicsOptions { RequestTimeout = Turn }).GetAwaiter().GetResult();
        }
        catch (KafkaException)
        {
            // The broker has no admin API, its policy forbids these settings, or another client was quicker.
            missing = Missing(wanted, cancellation);
            isRefusedToCreate = missing.Length > 0;
            Array.ForEach(missing, createByUse);
        }
    }

    /// <summary>A topic that has just been created may take a moment to reach the broker that answers.</summary>
    public int CountPartitions(string topic, CancellationToken cancellation)
    {
        long started = Stopwatch.GetTimestamp();
        do
        {
            if (Metadata(cancellation).Topics.Find(known => known.Topic == NameOf(topic)) is { Partitions.Count: > 0 and int count })
            {
                return count;
            }

            cancellation.WaitHandle.WaitOne(TimeSpan.FromMilliseconds(50));
            cancellation.ThrowIfCancellationRequested();
        }
        while (Stopwatch.GetElapsedTime(started) < clients.Timeout);
        throw clients.Unavailable($"it does not list the topic {NameOf(topic)}");
    }

    public IReadOnlyList<PartitionExtent> Describe(CancellationToken cancellation)
    {
        Dictionary<string, TopicMetadata> existing = Metadata(cancellation).Topics.ToDictionary(topic => topic.Topic);
        Topic[] topics = [.. Topics.All.Where(topic => existing.ContainsKey(NameOf(topic.Name())))];
        Dictionary<string, string> ids =
            clients.IsBrokerAncient ? [] : topicIds.Of([.. topics.Select(topic => NameOf(topic.Name()))], cancellation);

        var extents = new List<PartitionExtent>();
        foreach (Topic topic in topics)
        {
            TopicMetadata metadata = existing[NameOf(topic.Name())];
            if (metadata.Error.IsError)
            {
                throw new KafkaException(metadata.Error);
            }

            foreach (int partition in metadata.Partitions.Select(partition => partition.PartitionId).Order())
            {
                cancellation.ThrowIfCancellationRequested();
                WatermarkOffsets marks = client.QueryWatermarkOffsets(new(metadata.Topic, partition), clients.Timeout);
                extents.Add(new(new TopicPartition(topic, partition), marks.Low, marks.High, ids.GetValueOrDefault(metadata.Topic)));
            }
        }

        return extents;
    }

    public void Dispose()
    {
        admin.Dispose();
        client.Dispose();
    }

    /// <summary>Asks in short turns, because a call cannot be interrupted and a stop should not wait out the whole timeout.</summary>
    private Metadata Metadata(CancellationToken cancellation)
    {
        long started = Stopwatch.GetTimestamp();
        while (true)
        {
            try
            {
                return admin.GetMetadata(clients.Timeout < Turn ? clients.Timeout : Turn);
            }
            catch (KafkaException) when (Stopwatch.GetElapsedTime(started) < clients.Timeout)
            {
                cancellation.WaitHandle.WaitOne(TimeSpan.FromMilliseconds(50));
                cancellation.ThrowIfCancellationRequested();
            }
            finally
            {
                // Error callbacks run only in a poll, and they carry the cause of a failure.
                client.Consume(TimeSpan.Zero);
            }
        }
    }

    private string[] Missing(string[] names, CancellationToken cancellation) =>
        [.. names.Except(Metadata(cancellation).Topics.Select(topic => topic.Topic))];
}
