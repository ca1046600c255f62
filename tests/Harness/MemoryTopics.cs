using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Tests.Harness;

/// <summary>Partitioned topics with no broker, which a test can expire, recreate, widen and take offline.</summary>
internal sealed class MemoryTopics(int partitions = 3, int readingSeed = 0) : ITransport
{
    private readonly Lock gate = new();
    private readonly Dictionary<TopicPartition, List<Message>> logs = [];
    private readonly Dictionary<TopicPartition, long> starts = [];
    private readonly Dictionary<Topic, int> incarnations = [];
    private readonly List<Message> updates = [];

    public bool IsDown { get; set; }

    public int Partitions { get; set; } = partitions;

    public Message[] Updates => Locked(updates.ToArray);

    public void CreateTopics(IEnumerable<string> topics, CancellationToken cancellation) => CheckUp();

    public int CountPartitions(string topic, CancellationToken cancellation) => Partitions;

    public IReadOnlyList<PartitionExtent> Describe(CancellationToken cancellation)
    {
        CheckUp();
        return Locked(() => (
            from topic in Topics.All
            from number in Enumerable.Range(0, Partitions)
            let partition = new TopicPartition(topic, number)
            select new PartitionExtent(
                partition, starts.GetValueOrDefault(partition), Log(partition)
                    .Count, $"{incarnations.GetValueOrDefault(topic)}")).ToArray());
    }

    /// <summary>Partitions are interleaved at random, as a broker's are.</summary>
    public IEnumerable<MessageBatch> Read(IReadOnlyList<OffsetRange> ranges, int batchRecords, CancellationToken cancellation)
    {
        var random = new Random(readingSeed);
        var batch = new BatchBuilder(batchRecords);
        List<OffsetRange> open = [.. ranges.Where(range => range.Start < range.End)];
        while (open.Count > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            CheckUp();
            int pick = random.Next(open.Count);
            OffsetRange range = open[pick];
            batch.Add(new StoredMessage(range.Partition, range.Start, Locked(() => Log(range.Partition)[(int)range.Start])));
            open[pick] = range with { Start = range.Start + 1 };
            open.RemoveAll(rest => rest.Start == rest.End);
            if (batch.IsFull || open.Count == 0)
            {
                yield return batch.Take();
            }
        }
    }

    public void Append(string topic, IEnumerable<Message> messages, CancellationToken cancellation)
    {
        CheckUp();
        lock (gate)
        {
            foreach (Message message in messages)
            {
                int partition = message.Partition ?? Partitioner.PartitionOf(message.Key, Partitions);
                (Topics.Named(topic) is Topic input ? Log(new TopicPartition(input, partition)) : updates).Add(message);
            }
        }
    }

    public void SendTo(int partition, Wire record)
    {
        lock (gate)
        {
            Log(new TopicPartition(record.Topic, partition)).Add(record.Message);
        }
    }

    public void Expire(Topic topic, int partition, long before) => Locked(() => starts[new TopicPartition(topic, partition)] = before);

    public void Recreate(Topic topic)
    {
        lock (gate)
        {
            incarnations[topic] = incarnations.GetValueOrDefault(topic) + 1;
            logs.Where(log => log.Key.Topic == topic).ToList().ForEach(log => log.Value.Clear());
        }
    }

    public void ReportProgress(IReadOnlyDictionary<TopicPartition, long> nextOffsets)
    {
    }

    public void Dispose()
    {
    }

    private List<Message> Log(TopicPartition partition) => logs.TryGetValue(partition, out List<Message>? log) ? log : logs[partition] = [];

    private T Locked<T>(Func<T> read)
    {
        lock (gate)
        {
            return read();
        }
    }

    private void CheckUp()
    {
        if (IsDown)
        {
            throw new BrokerUnavailableException("The test took the broker down.");
        }
    }
}
