using System.IO.Compression;
using StreamCarbon.Contracts;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Ingest.Importing;

/// <summary>Keeps checked messages in a temporary file, compressed, until every row has been checked.</summary>
internal sealed class Spool : IDisposable
{
    private const int BlockBytes = 1 << 20;

    private readonly FileStream file =
        new(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);

    private readonly MemoryStream open = new();
    private readonly List<(long Start, int Stored, int Length)> blocks = [];

    public long Count { get; private set; }

    public void Add(Message message)
    {
        MessageFrame.Write(open, message);
        Count++;
        if (open.Length >= BlockBytes)
        {
            CloseBlock();
        }
    }

    /// <summary>The messages so far. More may be added afterwards.</summary>
    public IEnumerable<Message> ReadAll()
    {
        CloseBlock();
        foreach ((long start, int stored, int length) in blocks.ToArray())
        {
            (byte[] packed, byte[] frames) = (new byte[stored], new byte[length]);
            RandomAccess.Read(file.SafeFileHandle, packed, start);
            using var block = new MemoryStream(BrotliDecoder.TryDecompress(packed, frames, out _) ? frames : throw Damaged());
            while (block.Position < length)
            {
                yield return MessageFrame.Read(block, length) ?? throw Damaged();
            }
        }
    }

    public void Dispose() => file.Dispose();

    private OperationalException Damaged() => new($"The temporary file {file.Name} is damaged.");

    private void CloseBlock()
    {
        int length = (int)open.Length;
        if (length == 0)
        {
            return;
        }

        byte[] packed = new byte[BrotliEncoder.GetMaxCompressedLength(length)];
        if (!BrotliEncoder.TryCompress(open.GetBuffer().AsSpan(0, length), packed, out int stored, quality: 0, window: 20))
        {
            throw Damaged();
        }

        blocks.Add((file.Position, stored, length));
        file.Write(packed, 0, stored);
        open.SetLength(0);
    }
}
