using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Learning;

namespace StreamCarbon.Pipeline.State;

internal enum Subject
{
    Samples,
    Disturbance,
    Covariates,

    /// <summary>Its tiles are those of the bookkeeping grid. All that comes before the first year counts as static.</summary>
    LandUse,

    /// <summary>Provinces are few, and only training reads them, so a year's are all in one tile.</summary>
    Inventory,
}

/// <summary>The unit of state and invalidation: one kind of input, in one tile and year.</summary>
internal readonly record struct Unit(Subject Subject, Tile Tile, int Year)
{
    /// <summary>The year of static covariates. It sorts before every real one.</summary>
    public const int Static = 0;
}

/// <summary>A stretch of one partition's offsets, whose rejects share a file.</summary>
/// <param name="OfRows">The bad rows of batches have pages of their own, of few offsets, since each may have thousands.</param>
internal readonly record struct RejectPage(Topic Topic, int Partition, bool OfRows, long FirstOffset)
{
    public string Name => FormattableString.Invariant($"{Topic.Name()}-p{Partition}-{FirstOffset}{(OfRows ? "-rows" : "")}");

    public static RejectPage Of(TopicPartition partition, long offset, bool ofRows) =>
        new(partition.Topic, partition.Partition, ofRows, offset - (offset % (ofRows ? 10 : 10_000)));
}

/// <summary>What messages have touched since the last commit. It is stored in the same write as their effects.</summary>
internal sealed class Changes
{
    public HashSet<Unit> Units { get; } = [];

    public HashSet<RejectPage> RejectPages { get; } = [];

    public bool AffectSamples => Units.Any(unit => unit.Subject is Subject.Samples or Subject.Covariates or Subject.Inventory);

    public void AddStored(byte[]? stored)
    {
        if (stored is not null)
        {
            using var reader = new BinaryReader(new MemoryStream(stored));
            Units.UnionWith(reader.ReadArray<Unit>());
            RejectPages.UnionWith(reader.ReadArray<RejectPage>());
        }
    }

    public byte[] ToBytes() => BinaryArrays.ToBytes(writer =>
    {
        writer.WriteArray(Units.ToArray());
        writer.WriteArray(RejectPages.ToArray());
    });
}
