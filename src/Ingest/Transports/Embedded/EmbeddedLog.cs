using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Transports.Embedded;

/// <summary>Topics as append-only files in a folder, one partition each. Other processes may append while one reads.</summary>
internal sealed class EmbeddedLog(string folder) : ITransport
{
    /// <summary>Nothing to do: a topic appears with its first message.</summary>
    public void CreateTopics(IEnumerable<string> topics, CancellationToken cancellation)
    {
    }

    public int CountPartitions(string topic, CancellationToken cancellation) => 1;

    public IReadOnlyList<PartitionExtent> Describe(CancellationToken cancellation) =>
    [
        .. from topic in Topics.All
           let head = FilesOf(topic.Name()).ReadHead()
           where head is { Messages: > 0 }
           select new PartitionExtent(new TopicPartition(topic, 0), 0, head.Messages, head.TopicId),
    ];

    public IEnumerable<MessageBatch> Read(IReadOnlyList<OffsetRange> ranges, int batchRecords, CancellationToken cancellation)
    {
        var batch = new BatchBuilder(batchRecords);
        foreach (OffsetRange range in ranges.Where(range => range.Start < range.End))
        {
            long offset = range.Start;
            foreach (Message message in FilesOf(range.Partition.Topic.Name()).Read(range.Start, range.End))
            {
                cancellation.ThrowIfCancellationRequested();
                batch.Add(new StoredMessage(range.Partition, offset++, message));
                if (batch.IsFull)
                {
                    yield return batch.Take();
                }
            }
        }

        if (!batch.IsEmpty)
        {
            yield return batch.Take();
        }
    }

    public void Append(string topic, IEnumerable<Message> messages, CancellationToken cancellation) =>
        FilesOf(topic).Append(messages, cancellation);

    /// <summary>Nothing to do: no monitor watches the embedded log.</summary>
    public void ReportProgress(IReadOnlyDictionary<TopicPartition, long> nextOffsets)
    {
    }

    public void Dispose()
    {
    }

    private TopicFiles FilesOf(string topic) => new(Path.Combine(folder, topic));
}
