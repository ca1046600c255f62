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
            .Select(range => new Cursor(nameOf(range.Partition.Topic.Name()), range))
            .ToDictionary(cursor => (cursor.Topic, cursor.Partition.Partition));
        consumer.Assign(open.Values.Select(cursor => new TopicPartitionOffset(cursor.Topic, cursor.Partition.Partition, cursor.Next)));
        try
        {
            var batch = new BatchBuilder(batchRecords);
            Cursor? cursor = null;
            while (open.Count > 0)
            {
                (ConsumeResult<byte[]?, byte[]?> result, cursor) = Next(open, cursor, cancellation);
                CheckNothingExpired(result, cursor.Next);
                cursor.Next = result.Offset + (result.IsPartitionEOF ? 0 : 1);
                if (!result.IsPartitionEOF && result.Offset < cursor.End)
                {
                    batch.Add(new StoredMessage(cursor.Partition, result.Offset, new Message(result.Message.Key, result.Message.Value)));
                }

                if (cursor.Next >= cursor.End)
                {
                    batch.End(cursor.Partition, cursor.End);
                    open.Remove((result.Topic, result.Partition));
                    consumer.IncrementalUnassign([result.TopicPartition]);
                    cursor = null;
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

    /// <param name="likely">The partition of the message before, which nearly always has the next one too.</param>
    private (ConsumeResult<byte[]?, byte[]?> Result, Cursor Cursor) Next(
        Dictionary<(string Topic, int Partition), Cursor> open, Cursor? likely, CancellationToken cancellation)
    {
        long? waitingSince = null;
        do
        {
            cancellation.ThrowIfCancellationRequested();
            if (Poll() is { } result
                && (likely?.Holds(result) == true ? likely : open.GetValueOrDefault((result.Topic, result.Partition))) is Cursor cursor)
            {
                return (result, cursor);
            }

            waitingSince ??= Stopwatch.GetTimestamp();
        }
        while (Stopwatch.GetElapsedTime(waitingSince.Value) < clients.Timeout);
        throw clients.Unavailable($"no answer for {open.Values.First().Partition}");
    }

    /// <summary>By our default an expired offset is an error. Where the user has chosen to jump instead, a jump is looked into.</summary>
    private void CheckNothingExpired(ConsumeResult<byte[]?, byte[]?> result, long expected)
    {
        if (result.Offset != expected && clients.Overrides("auto.offset.reset")
            && (result.Offset < expected || OldestOffset(result.TopicPartition) > expected))
        {
            throw new OffsetsExpiredException();
        }
    }

    private ConsumeResult<byte[]?, byte[]?>? Poll() => Call(static (consumer, wait) => consumer.Consume(wait), PollInterval);

    private long OldestOffset(Confluent.Kafka.TopicPartition partition) =>
        Call((consumer, wait) => consumer.QueryWatermarkOffsets(partition, wait), clients.Timeout).Low;

    private T Call<T>(Func<IConsumer<byte[]?, byte[]?>, TimeSpan, T> request, TimeSpan wait)
    {
        try
        {
            return request(consumer, wait);
        }
        catch (KafkaException error)
        {
            throw error.Error.Code is ErrorCode.Local_AutoOffsetReset or ErrorCode.OffsetOutOfRange
                ? new OffsetsExpiredException()
                : clients.Failure(error.Error);
        }
    }

    /// <summary>How far a range has been read.</summary>
    private sealed class Cursor(string topic, OffsetRange range)
    {
        public string Topic => topic;

        public Contracts.Records.TopicPartition Partition { get; } = range.Partition;

        public long End { get; } = range.End;

        public long Next { get; set; } = range.Start;

        public bool Holds(ConsumeResult<byte[]?, byte[]?> result) => result.Partition == Partition.Partition && result.Topic == topic;
    }
}
