using System.Diagnostics;
using Confluent.Kafka;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Transports.Kafka;

/// <summary>Reads ranges of offsets, and nothing past them.</summary>
/// <remarks>
/// A range ends when the consumer's position reaches its end. Waiting for the last offset itself could hang, because a transaction
/// marker or compaction may have taken it. For the same reason a gap between offsets is no loss, and a quiet broker is not the end.
/// </remarks>
internal sealed class KafkaRangeReader(KafkaClients clients, Func<string, string> nameOf) : IDisposable
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    private readonly IConsumer<byte[]?, byte[]?> consumer = clients.NewConsumer();

    public IEnumerable<MessageBatch> Read(IReadOnlyList<OffsetRange> ranges, int batchRecords, CancellationToken cancellation)
    {
        var open = ranges.Where(range => range.Start < range.End)
            .ToDictionary(range => (Topic: nameOf(range.Partition.Topic.Name()), range.Partition.Partition));
        consumer.Assign(open.Select(entry => new TopicPartitionOffset(entry.Key.Topic, entry.Key.Partition, entry.Value.Start)));
        try
        {
            var batch = new BatchBuilder(batchRecords);
            while (open.Count > 0)
            {
                (ConsumeResult<byte[]?, byte[]?> result, OffsetRange range) = Next(open, cancellation);
                CheckNothingExpired(result, range.Start);
                open[(result.Topic, result.Partition)] = range with { Start = result.Offset + (result.IsPartitionEOF ? 0 : 1) };
                if (!result.IsPartitionEOF && result.Offset < range.End)
                {
                    batch.Add(new StoredMessage(range.Partition, result.Offset, new Message(result.Message.Key, result.Message.Value)));
                }

                if (open[(result.Topic, result.Partition)].Start >= range.End)
                {
                    batch.AdvanceTo(range.Partition, range.End);
                    open.Remove((result.Topic, result.Partition));
                    consumer.IncrementalUnassign([result.TopicPartition]);
                }

                if (batch.IsFull || open.Count == 0)
                {
                    yield return batch.Take();
                }
            }
        }
        finally
        {
            consumer.Unassign();
        }
    }

    public void Dispose() => consumer.Dispose();

    private (ConsumeResult<byte[]?, byte[]?> Result, OffsetRange Range) Next(
        Dictionary<(string Topic, int Partition), OffsetRange> open, CancellationToken cancellation)
    {
        long started = Stopwatch.GetTimestamp();
        do
        {
            cancellation.ThrowIfCancellationRequested();
            if (Call(() => consumer.Consume(PollInterval)) is { } result
                && open.TryGetValue((result.Topic, result.Partition), out OffsetRange range))
            {
                return (result, range);
            }
        }
        while (Stopwatch.GetElapsedTime(started) < clients.Timeout);

        throw clients.Unavailable($"no answer for {open.Values.First().Partition}");
    }

    /// <summary>By our default an expired offset is an error. Where the user has chosen to jump instead, a jump is looked into.</summary>
    private void CheckNothingExpired(ConsumeResult<byte[]?, byte[]?> result, long expected)
    {
        if (result.Offset != expected && clients.Overrides("auto.offset.reset")
            && (result.Offset < expected
                || Call(() => consumer.QueryWatermarkOffsets(result.TopicPartition, clients.Timeout)).Low > expected))
        {
            throw new OffsetsExpiredException();
        }
    }

    private T Call<T>(Func<T> request)
    {
        try
        {
            return request();
        }
        catch (KafkaException error)
        {
            throw error.Error.Code is ErrorCode.Local_AutoOffsetReset or ErrorCode.OffsetOutOfRange
                ? new OffsetsExpiredException()
                : clients.Failure(error.Error);
        }
    }
}
