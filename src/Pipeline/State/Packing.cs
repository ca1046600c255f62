using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamCarbon.Pipeline.State;

/// <summary>Writes plain values as their bytes, with nothing allocated for each. A piece is some bytes, after their length.</summary>
internal static class Packing
{
    public static void Pack<T>(this ArrayBufferWriter<byte> writer, T value)
        where T : unmanaged => MemoryMarshal.Write(writer.Claim(Unsafe.SizeOf<T>()), value);

    public static void PackPiece(this ArrayBufferWriter<byte> writer, ReadOnlySpan<byte> piece)
    {
        Span<byte> space = writer.Claim(sizeof(int) + piece.Length);
        MemoryMarshal.Write(space, piece.Length);
        piece.CopyTo(space[sizeof(int)..]);
    }

    /// <summary>As a piece. If the values are all the same, it holds only one.</summary>
    public static void PackRepeating<T>(this ArrayBufferWriter<byte> writer, ReadOnlySpan<T> values)
        where T : unmanaged, IEquatable<T> =>
        writer.PackPiece(MemoryMarshal.AsBytes(values.IsEmpty || values.ContainsAnyExcept(values[0]) ? values : values[..1]));

    /// <summary>The next bytes, for the caller to fill.</summary>
    public static Span<byte> Claim(this ArrayBufferWriter<byte> writer, int length)
    {
        Span<byte> space = writer.GetSpan(length)[..length];
        writer.Advance(length);
        return space;
    }
}

/// <summary>Reads what <see cref="Packing"/> wrote.</summary>
internal ref struct Unpacker(ReadOnlySpan<byte> bytes)
{
    private readonly ReadOnlySpan<byte> bytes = bytes;

    public int Position { get; private set; }

    public readonly bool HasMore => Position < bytes.Length;

    public T Read<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(Take(Unsafe.SizeOf<T>()));

    public ReadOnlySpan<byte> Piece() => Take(Read<int>());

    /// <summary>Where the next piece stands in the bytes.</summary>
    public Range PlaceOfPiece()
    {
        int length = Piece().Length;
        return (Position - length)..Position;
    }

    /// <returns>Null if no values were packed.</returns>
    public T[]? Repeating<T>(int count)
        where T : unmanaged
    {
        ReadOnlySpan<T> values = MemoryMarshal.Cast<byte, T>(Piece());
        return values.Length switch
        {
            0 => null,
            1 => [.. Enumerable.Repeat(values[0], count)],
            _ => values.ToArray(),
        };
    }

    private ReadOnlySpan<byte> Take(int length)
    {
        Position += length;
        return bytes.Slice(Position - length, length);
    }
}
