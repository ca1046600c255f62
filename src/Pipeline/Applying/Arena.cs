using System.Buffers;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Applying;

/// <summary>
/// Holds the bytes of many records in one array that is used again, so that the garbage collector never has to move them.
/// It compares places by their bytes, so they can be a dictionary's keys.
/// </summary>
internal sealed class Arena : IEqualityComparer<Range>, IAlternateEqualityComparer<ReadOnlySpan<byte>, Range>
{
    public ArrayBufferWriter<byte> Writer { get; } = new();

    public int Length => Writer.WrittenCount;

    public ReadOnlySpan<byte> this[Range place] => Writer.WrittenSpan[place];

    public Range Add(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(Writer.Claim(bytes.Length));
        return (Length - bytes.Length)..Length;
    }

    public void Clear() => Writer.ResetWrittenCount();

    public bool Equals(Range left, Range right) => Equals(this[left], right);

    public bool Equals(ReadOnlySpan<byte> left, Range right) => left.SequenceEqual(this[right]);

    public int GetHashCode(Range place) => GetHashCode(this[place]);

    public int GetHashCode(ReadOnlySpan<byte> bytes) => BytesComparer.Instance.GetHashCode(bytes);

    public Range Create(ReadOnlySpan<byte> bytes) => Add(bytes);
}
