using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Transports;

/// <summary>Where the topics are kept. One thread may read while another appends or reports progress.</summary>
public interface ITransport : IDisposable
{
    /// <summary>Creates the topics that do not exist yet.</summary>
    /// <param name="topics">Names without the Kafka prefix, here and in <see cref="Append"/>.</param>
    void CreateTopics(IEnumerable<string> topics, CancellationToken cancellation);

    /// <summary>Of a topic that has been created.</summary>
    int CountPartitions(string topic, CancellationToken cancellation);

    /// <summary>The offsets that each partition of the input topics holds now.</summary>
    IReadOnlyList<PartitionExtent> Describe(CancellationToken cancellation);

    /// <summary>Reads exactly these ranges, each in order. The last batch of a partition has the range's end as its next offset.</summary>
    /// <exception cref="OffsetsExpiredException">The topic has ceased to hold a part of a range.</exception>
    IEnumerable<MessageBatch> Read(IReadOnlyList<OffsetRange> ranges, int batchRecords, CancellationToken cancellation);

    /// <summary>Returns once every message is stored.</summary>
    void Append(string topic, IEnumerable<Message> messages, CancellationToken cancellation);

    /// <summary>Tells lag monitors how far the commits have come. Nothing depends on it, so it never fails.</summary>
    void ReportProgress(IReadOnlyDictionary<TopicPartition, long> nextOffsets);
}

/// <param name="Value">Null withdraws the key.</param>
public readonly record struct Message(byte[]? Key, byte[]? Value)
{
    /// <summary>Where to append it. Null leaves that to its key.</summary>
    public int? Partition { get; init; }

    public uint Crc32()
    {
        var crc = new System.IO.Hashing.Crc32();
        crc.Append(Key.AsSpan());
        crc.Append(Value.AsSpan());
        return crc.GetCurrentHashAsUInt32();
    }
}

public readonly record struct StoredMessage(TopicPartition Partition, long Offset, Message Message);

/// <param name="NextOffsets">Where to go on reading, for each partition that the batch advances.</param>
public sealed record MessageBatch(IReadOnlyList<StoredMessage> Messages, IReadOnlyDictionary<TopicPartition, long> NextOffsets)
{
    public IEnumerable<StoredMessage> LastOfEachPartition()
    {
        // Messages come in long runs from one partition, so only the end of each run is looked up.
        HashSet<TopicPartition> seen = [];
        TopicPartition? following = null;
        for (int index = Messages.Count - 1; index >= 0; index--)
        {
            StoredMessage stored = Messages[index];
            if (stored.Partition != following && seen.Add(stored.Partition))
            {
                yield return stored;
            }

            following = stored.Partition;
        }
    }
}

/// <param name="End">Exclusive.</param>
public readonly record struct OffsetRange(TopicPartition Partition, long Start, long End);

/// <param name="TopicId">Differs for a topic made again under the same name. Null where the broker has no such ids.</param>
public readonly record struct PartitionExtent(TopicPartition Partition, long Start, long End, string? TopicId);
