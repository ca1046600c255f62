using System.Runtime.InteropServices;
using StreamCarbon.Learning;

namespace StreamCarbon.Pipeline.State;

/// <summary>What one message said of an id.</summary>
/// <param name="Units">Where the record counts: nowhere, if it is withdrawn or outside the project.</param>
internal sealed record RecordVersion(int Partition, long Revision, Unit[] Units, byte[] Content)
{
    public bool SaysTheSame(RecordVersion other) =>
        Content.AsSpan().SequenceEqual(other.Content)
        && MemoryMarshal.AsBytes(Units.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(other.Units.AsSpan()));
}

/// <summary>Each partition's latest version of one id. Keeping them all makes the winner independent of the order of reading.</summary>
internal sealed class RecordVersions(RecordVersion[] versions)
{
    /// <summary>The highest revision, and then the highest partition.</summary>
    public RecordVersion? Winner { get; } = versions.MaxBy(version => (version.Revision, version.Partition));

    /// <summary>Whether only its partition's number made the winner win.</summary>
    public bool IsTied => versions.Length > 1 && versions.Any(rival => rival.Revision == Winner!.Revision && !rival.SaysTheSame(Winner));

    public static RecordVersions FromBytes(byte[]? bytes) =>
        new(bytes is null ? [] : BinaryArrays.FromBytes(bytes, reader => reader.ReadList(
        () => new RecordVersion(reader.ReadInt32(), reader.ReadInt64(), reader.ReadArray<Unit>(), reader.ReadArray<byte>()))));

    public byte[] ToBytes() => BinaryArrays.ToBytes(writer => writer.WriteList(versions, version =>
    {
        writer.Write(version.Partition);
        writer.Write(version.Revision);
        writer.WriteArray(version.Units);
        writer.WriteArray(version.Content);
    }));

    public bool Has(RecordVersion version) =>
        versions.Any(known => known.Partition == version.Partition && known.Revision == version.Revision && known.SaysTheSame(version));

    public RecordVersions With(RecordVersion latest) => new([.. versions.Where(known => known.Partition != latest.Partition), latest]);
}
