using StreamCarbon.Contracts;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Ingest.Importing;

/// <summary>Keeps checked messages in a temporary file until every row has been checked.</summary>
internal sealed class Spool : IDisposable
{
    private readonly FileStream stream =
        new(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 1 << 16, FileOptions.DeleteOnClose);

    public long Count { get; private set; }

    public void Add(Message message)
    {
        MessageFrame.Write(stream, message);
        Count++;
    }

    public IEnumerable<Message> ReadAll()
    {
        long end = stream.Length;
        stream.Position = 0;
        while (stream.Position < end)
        {
            yield return MessageFrame.Read(stream, end) ?? throw new OperationalException($"The temporary file {stream.Name} is damaged.");
        }
    }

    public void Dispose() => stream.Dispose();
}
