using Confluent.Kafka;

namespace StreamCarbon.Ingest.Transports.Kafka;

/// <summary>
/// Stores offsets under the consumer group, for lag monitors. The call can block for as long as a broker is down,
/// so it runs in the background, and only the newest offsets wait behind it.
/// </summary>
internal sealed class KafkaGroupOffsets(KafkaClients clients) : IDisposable
{
    private static readonly TimeSpan PatienceAtExit = TimeSpan.FromSeconds(3);

    private readonly IConsumer<byte[]?, byte[]?> consumer = clients.NewConsumer();
    private TopicPartitionOffset[]? waiting;
    private Task sending = Task.CompletedTask;

    public void Commit(TopicPartitionOffset[] offsets)
    {
        if (offsets.Length > 0 && Interlocked.Exchange(ref waiting, offsets) is null)
        {
            sending = sending.ContinueWith(_ => Send(), default, TaskContinuationOptions.LongRunning, TaskScheduler.Default);
        }
    }

    public void Dispose() => sending.ContinueWith(_ => consumer.Dispose(), TaskScheduler.Default).Wait(PatienceAtExit);

    private void Send()
    {
        try
        {
            consumer.Commit(Interlocked.Exchange(ref waiting, null));
        }
        catch (KafkaException)
        {
            // Monitors see an old figure until the next commit. The true offsets are in the project's own commits.
        }
    }
}
