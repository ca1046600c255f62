using System.Buffers;
using System.Runtime.InteropServices;

namespace StreamCarbon.Pipeline.State;

/// <summary>What one message said of an id: its partition, its revision, a piece of units, and the content.</summary>
internal readonly struct RecordVersion(ReadOnlyMemory<byte> bytes)
{
    private const int HeaderBytes = sizeof(int) + sizeof(long);

    public ReadOnlySpan<byte> Bytes => bytes.Span;

    public int Partition => MemoryMarshal.Read<int>(Bytes);

    public long Revision => MemoryMarshal.Read<long>(Bytes[sizeof(int)..]);

    /// <summary>Where the record counts: nowhere, if it is withdrawn or outside the project.</summary>
    public ReadOnlySpan<Unit> Units => MemoryMarshal.Cast<byte, Unit>(new Unpacker(Bytes[HeaderBytes..]).Piece());

    /// <summary>The content is what follows the units.</summary>
    public int ContentStart => HeaderBytes + sizeof(int) + MemoryMarshal.Read<int>(Bytes[HeaderBytes..]);

    /// <summary>Writes all but the content.</summary>
    public static void Start(ArrayBufferWriter<byte> writer, int partition, long revision, ReadOnlySpan<Unit> units)
    {
        writer.Pack(partition);
        writer.Pack(revision);
        writer.PackPiece(MemoryMarshal.AsBytes(units));
    }

    public bool SaysTheSame(RecordVersion other) => Bytes[HeaderBytes..].SequenceEqual(other.Bytes[HeaderBytes..]);
}

/// <summary>Each partition's latest version of one id. Keeping them all makes the winner independent of the order of reading.</summary>
internal sealed class RecordVersions(List<RecordVersion> versions)
{
    /// <summary>The highest revision, and then the highest partition.</summary>
    public RecordVersion Winner { get; } = versions.MaxBy(version => (version.Revision, version.Partition));

    /// <summary>Whether only its partition's number made the winner win.</summary>
    public bool IsTied => versions.Count > 1 && versions.Exists(rival => rival.Revision == Winner.Revision && !rival.SaysTheSame(Winner));

    /// <param name="pieces">One for each version, and at least one.</param>
    public static RecordVersions Unpack(ReadOnlyMemory<byte> pieces)
    {
        List<RecordVersion> versions = [];
        for (var reader = new Unpacker(pieces.Span); reader.HasMore;)
        {
            versions.Add(new RecordVersion(pieces[reader.PlaceOfPiece()]));
        }

        return new RecordVersions(versions);
    }

    public void Pack(ArrayBufferWriter<byte> writer) => versions.ForEach(version => writer.PackPiece(version.Bytes));

    public bool Has(RecordVersion version) => versions.Exists(known => known.Bytes.SequenceEqual(version.Bytes));

    public RecordVersions With(RecordVersion latest) => new([.. versions.Where(known => known.Partition != latest.Partition), latest]);
}
