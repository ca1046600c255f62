using System.Buffers;

namespace StreamCarbon.Pipeline.Applying;

/// <summary>Holds the bytes of many records in one array that is used again, so that the garbage collector never has to move them.</summary>
internal sealed class Arena
{
    public ArrayBufferWriter<byte> Writer { get; } = new();

    public int Length => Writer.WrittenCount;

    public ReadOnlyMemory<byte> this[Range place] => Writer.WrittenMemory[place];

    public Range Add(ReadOnlySpan<byte> bytes)
    {
        Writer.Write(bytes);
        return (Length - bytes.Length)..Length;
    }

    public void Clear() => Writer.ResetWrittenCount();
}
