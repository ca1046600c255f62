using System.Buffers.Binary;

namespace StreamCarbon.Ingest.Batches;

/// <summary>A table in a FlatBuffer, as Arrow's metadata is written. Reading outside the buffer throws.</summary>
internal readonly struct FlatTable(ReadOnlyMemory<byte> buffer, int position)
{
    public static FlatTable Root(ReadOnlyMemory<byte> buffer) => new(buffer, BinaryPrimitives.ReadInt32LittleEndian(buffer.Span));

    public byte Byte(int slot) => Locate(slot) is int at ? buffer.Span[at] : default;

    public long Long(int slot) => Locate(slot) is int at ? BinaryPrimitives.ReadInt64LittleEndian(buffer.Span[at..]) : 0;

    public FlatTable? Table(int slot) => Locate(slot) is int at ? new FlatTable(buffer, Follow(at)) : null;

    /// <summary>The bytes of a string, or of a vector whose elements have this size.</summary>
    public ReadOnlyMemory<byte> Vector(int slot, int elementBytes = 1) =>
        Locate(slot) is int at ? buffer.Slice(Follow(at) + sizeof(int), checked(Int(Follow(at)) * elementBytes)) : default;

    public IEnumerable<FlatTable> Tables(int slot)
    {
        int count = Vector(slot, sizeof(int)).Length / sizeof(int);
        for (int index = 1; index <= count; index++)
        {
            yield return new FlatTable(buffer, Follow(Follow(Locate(slot)!.Value) + (index * sizeof(int))));
        }
    }

    /// <returns>Null if the field is absent.</returns>
    private int? Locate(int slot)
    {
        int layout = checked(position - Int(position));
        int entry = 4 + (2 * slot);
        return entry < Short(layout) && Short(layout + entry) is not 0 and short offset ? position + offset : null;
    }

    private int Follow(int at) => checked(at + Int(at));

    private int Int(int at) => BinaryPrimitives.ReadInt32LittleEndian(buffer.Span[at..]);

    private short Short(int at) => BinaryPrimitives.ReadInt16LittleEndian(buffer.Span[at..]);
}
