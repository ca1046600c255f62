using Confluent.Kafka;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using TopicPartition = StreamCarbon.Contracts.Records.TopicPartition;

namespace StreamCarbon.Ingest.Transports.Kafka;

/// <summary>Topics on a Kafka cluster. Correctness rests on offsets alone: no headers, transactions or group membership.</summary>
internal sealed class KafkaTransport : ITransport
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);

    private readonly KafkaClients clients;
    private readonly KafkaTopics topics;
    private readonly Lazy<KafkaRangeReader> reader;
    private readonly Lazy<IProducer<byte[]?, byte[]?>> producer;
    private readonly Lazy<KafkaGroupOffsets> groupOffsets;

    public KafkaTransport(KafkaSettings settings)
    {
        clients = new KafkaClients(settings);
        topics = new KafkaTopics(settings, clients);
        reader = new(() => new KafkaRangeReader(clients, topics.NameOf));
        producer = new(clients.NewProducer);
        groupOffsets = new(() => new KafkaGroupOffsets(clients));
    }

    public void CreateTopics(IEnumerable<string> names, CancellationToken cancellation)
    {
        try
        {
            topics.Create(names, CreateByUse, cancellation);
        }
        catch (KafkaException error)
        {
            throw clients.Failure(error.Error);
        }
    }

    public int CountPartitions(string topic, CancellationToken cancellation)
    {
        try
        {
            return topics.CountPartitions(topic, cancellation);
        }
        catch (KafkaException error)
        {
            throw clients.Failure(error.Error);
        }
    }

    public IReadOnlyList<PartitionExtent> Describe(CancellationToken cancellation)
    {
        try
        {
            return topics.Describe(cancellation);
        }
        catch (KafkaException error)
        {
            throw clients.Failure(error.Error);
        }
    }

    public IEnumerable<MessageBatch> Read(IReadOnlyList<OffsetRange> ranges, int batchRecords, CancellationToken cancellation) =>
        reader.Value.Read(ranges, batchRecords, cancellation);

    public void Append(string topic, IEnumerable<Message> messages, CancellationToken cancellation)
    {
        string name = topics.NameOf(topic);
        Error? failure = null;
        void OnDelivery(DeliveryReport<byte[]?, byte[]?> report) => failure ??= report.Error.IsError ? report.Error : null;

        foreach (Message message in messages.TakeWhile(_ => failure is null))
        {
            while (!TryQueue(name, message, OnDelivery))
            {
                cancellation.WaitHandle.WaitOne(PollInterval);
                cancellation.ThrowIfCancellationRequested();
            }
        }

        producer.Value.Flush(cancellation);
        if (failure is not null)
        {
            throw clients.Failure(failure);
        }
    }

    public void ReportProgress(IReadOnlyDictionary<TopicPartition, long> nextOffsets) => groupOffsets.Value.Commit(
        [.. nextOffsets.Select(next => new TopicPartitionOffset(topics.NameOf(next.Key.Topic.Name()), next.Key.Partition, next.Value))]);

    public void Dispose()
    {
        DisposeIfMade(groupOffsets);
        DisposeIfMade(reader);
        DisposeIfMade(producer);
        topics.Dispose();
    }

    private static void DisposeIfMade<T>(Lazy<T> client)
        where T : IDisposable
    {
        if (client.IsValueCreated)
        {
            client.Value.Dispose();
        }
    }

    /// <summary>A producer's request for metadata creates the topic, on a broker that is set to do so.</summary>
    private void CreateByUse(string name)
    {
        using IAdminClient admin = new DependentAdminClientBuilder(producer.Value.Handle).Build();
        for (int attempt = 0; attempt < 100; attempt++)
        {
            if (admin.GetMetadata(name, clients.Timeout).Topics[0].Error.Code != ErrorCode.LeaderNotAvailable)
            {
                return;
            }

            Thread.Sleep(PollInterval);
        }
    }

    private bool TryQueue(string name, Message message, Action<DeliveryReport<byte[]?, byte[]?>> onDelivery)
    {
        try
        {
            var target = new Confluent.Kafka.TopicPartition(name, message.Partition ?? Partition.Any);
            producer.Value.Produce(target, new Message<byte[]?, byte[]?> { Key = message.Key, Value = message.Value }, onDelivery);
            return true;
        }
        catch (KafkaException error)
        {
            return error.Error.Code == ErrorCode.Local_QueueFull ? false : throw clients.Failure(error.Error);
        }
    }
}
