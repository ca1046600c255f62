using System.Text.Json;
using StreamCarbon.Contracts;

namespace StreamCarbon.Ingest.Transports.Embedded;

/// <summary>How much of a topic's files is committed.</summary>
internal sealed record TopicHead(int FormatVersion, string TopicId, long Messages, long Bytes);

/// <summary>
/// One topic of the embedded log. <c>messages</c> holds the frames, <c>index</c> the position of each, and <c>head.json</c>
/// says how far both are valid.
/// </summary>
/// <remarks>
/// An append replaces the head last, and readers never pass it. So they need no lock, and an append that fails or is killed
/// leaves nothing that anyone reads: the next one writes over its tail.
/// </remarks>
internal sealed class TopicFiles(string folder)
{
    private const int FormatVersion = 1;
    private const int BufferBytes = 1 << 16;

    private string HeadPath => Path.Combine(folder, "head.json");

    private string MessagesPath => Path.Combine(folder, "messages");

    private string IndexPath => Path.Combine(folder, "index");

    /// <returns>Null if the topic does not exist.</returns>
    public TopicHead? ReadHead()
    {
        // The head is written before any message, so this order of tests cannot mistake a topic in the making for a damaged one.
        bool hasMessages = File.Exists(MessagesPath);
        if (!File.Exists(HeadPath))
        {
            return hasMessages ? throw Damaged("head.json is missing") : null;
        }

        try
        {
            return StoredJson.Read<TopicHead>(HeadPath, FormatVersion);
        }
        catch (JsonException)
        {
            throw Damaged("head.json cannot be read");
        }
    }

    public void Append(IEnumerable<Message> messages, CancellationToken cancellation)
    {
        Directory.CreateDirectory(folder);
        using IDisposable appendLock = FileLock.Take(Path.Combine(folder, "append.lock"), cancellation);
        TopicHead head = ReadHead() ?? WriteHead(new TopicHead(FormatVersion, Guid.NewGuid().ToString("N"), 0, 0));

        using FileStream data = OpenAt(MessagesPath, head.Bytes);
        using FileStream positions = OpenAt(IndexPath, head.Messages * sizeof(long));
        using var index = new BinaryWriter(positions);
        foreach (Message message in messages)
        {
            cancellation.ThrowIfCancellationRequested();
            index.Write(data.Position);
            MessageFrame.Write(data, message);
        }

        data.Flush(flushToDisk: true);
        positions.Flush(flushToDisk: true);
        WriteHead(head with { Messages = positions.Position / sizeof(long), Bytes = data.Position });
    }

    public IEnumerable<Message> Read(long start, long end)
    {
        long committedBytes = ReadHead()?.Bytes ?? 0;
        using var index = new BinaryReader(OpenToRead(IndexPath, end * sizeof(long)));
        index.BaseStream.Position = start * sizeof(long);

        using FileStream data = OpenToRead(MessagesPath, committedBytes);
        data.Position = Math.Clamp(index.ReadInt64(), 0, committedBytes);
        for (long offset = start; offset < end; offset++)
        {
            yield return MessageFrame.Read(data, committedBytes) ?? throw Damaged($"the message at offset {offset} fails its checksum");
        }
    }

    private FileStream OpenToRead(string path, long committedBytes)
    {
        CheckLength(path, committedBytes);
        return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, BufferBytes);
    }

    private FileStream OpenAt(string path, long committedBytes)
    {
        CheckLength(path, committedBytes);
        var stream = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite, BufferBytes);
        stream.SetLength(committedBytes);
        stream.Position = committedBytes;
        return stream;
    }

    private void CheckLength(string path, long committedBytes)
    {
        if ((File.Exists(path) ? new FileInfo(path).Length : 0) < committedBytes)
        {
            throw Damaged($"{Path.GetFileName(path)} is shorter than head.json says");
        }
    }

    private TopicHead WriteHead(TopicHead head)
    {
        AtomicFile.Write(HeadPath, StoredJson.ToBytes(head), folder);
        return head;
    }

    private OperationalException Damaged(string how) => new($"The topic in {folder} is damaged: {how}. Restore that folder from a backup.");
}
