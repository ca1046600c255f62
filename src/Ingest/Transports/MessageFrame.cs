using System.Buffers.Binary;
using System.IO.Hashing;

namespace StreamCarbon.Ingest.Transports;

/// <summary>
/// A message in a file: the lengths of its key and value (-1 for null) and a CRC-32, as little-endian 32-bit integers,
/// and then the key and value. The CRC covers the lengths, key and value.
/// </summary>
internal static class MessageFrame
{
    private const int HeaderBytes = 12;

    public static void Write(Stream stream, Message message)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        BinaryPrimitives.WriteInt32LittleEndian(header, message.Key?.Length ?? -1);
        BinaryPrimitives.WriteInt32LittleEndian(header[4..], message.Value?.Length ?? -1);
        BinaryPrimitives.WriteUInt32LittleEndian(header[8..], Checksum(header, message));
        stream.Write(header);
        stream.Write(message.Key);
        stream.Write(message.Value);
    }

    /// <param name="end">The position that no frame passes.</param>
    /// <returns>Null if the frame is damaged.</returns>
    public static Message? Read(Stream stream, long end)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        if (stream.ReadAtLeast(header, HeaderBytes, throwOnEndOfStream: false) < HeaderBytes)
        {
            return null;
        }

        int keyLength = BinaryPrimitives.ReadInt32LittleEndian(header);
        int valueLength = BinaryPrimitives.ReadInt32LittleEndian(header[4..]);
        if (stream.Position + Math.Max(0, keyLength) + Math.Max(0, valueLength) > end)
        {
            return null;
        }

        var message = new Message(ReadBytes(stream, keyLength), ReadBytes(stream, valueLength));
        return Checksum(header, message) == BinaryPrimitives.ReadUInt32LittleEndian(header[8..]) ? message : null;
    }

    private static byte[]? ReadBytes(Stream stream, int length)
    {
        if (length < 0)
        {
            return null;
        }

        byte[] bytes = new byte[length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static uint Checksum(ReadOnlySpan<byte> header, Message message)
    {
        var crc = new Crc32();
        crc.Append(header[..8]);
        crc.Append(message.Key.AsSpan());
        crc.Append(message.Value.AsSpan());
        return crc.GetCurrentHashAsUInt32();
    }
}
