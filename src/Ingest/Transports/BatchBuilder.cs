using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Transports;

/// <summary>Gathers messages into batches that are bounded in bytes as well as in number.</summary>
internal sealed class BatchBuilder(int batchRecords)
{
    private const int BatchBytes = 1 << 20;

    private List<StoredMessage> messages = [];
    private Dictionary<TopicPartition, long> ends = [];
    private long bytes;

    public bool IsEmpty => messages.Count == 0 && ends.Count == 0;

    public bool IsFull => messages.Count >= batchRecords || bytes >= BatchBytes;

    public void Add(StoredMessage stored)
    {
        messages.Add(stored);
        bytes += (stored.Message.Key?.Length ?? 0) + (stored.Message.Value?.Length ?? 0);
    }

    /// <summary>Says that the partition has no more messages before this offset, and that the batch gets none after it.</summary>
    public void End(TopicPartition partition, long nextOffset) => ends[partition] = nextOffset;

    public MessageBatch Take()
    {
        var batch = new MessageBatch(messages, ends);
        foreach (StoredMessage last in batch.LastOfEachPartition())
        {
            ends.TryAdd(last.Partition, last.Offset + 1);
        }

        (messages, ends, bytes) = (new List<StoredMessage>(messages.Count), [], 0);
        return batch;
    }
}
