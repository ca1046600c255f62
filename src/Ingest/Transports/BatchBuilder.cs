using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Transports;

/// <summary>Gathers messages into batches that are bounded in bytes as well as in number.</summary>
internal sealed class BatchBuilder(int batchRecords)
{
    private const int BatchBytes = 4 << 20;

    private List<StoredMessage> messages = [];
    private Dictionary<TopicPartition, long> nextOffsets = [];
    private long bytes;

    public bool IsEmpty => nextOffsets.Count == 0;

    public bool IsFull => messages.Count >= batchRecords || bytes >= BatchBytes;

    public void Add(StoredMessage stored)
    {
        messages.Add(stored);
        bytes += (stored.Message.Key?.Length ?? 0) + (stored.Message.Value?.Length ?? 0);
        AdvanceTo(stored.Partition, stored.Offset + 1);
    }

    public void AdvanceTo(TopicPartition partition, long nextOffset) => nextOffsets[partition] = nextOffset;

    public MessageBatch Take()
    {
        var batch = new MessageBatch(messages, nextOffsets);
        (messages, nextOffsets, bytes) = ([], [], 0);
        return batch;
    }
}
