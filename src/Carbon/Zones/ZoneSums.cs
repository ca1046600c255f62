using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Learning;

namespace StreamCarbon.Carbon.Zones;

/// <summary>What one tile adds to a zone in one year.</summary>
/// <param name="Errors">Null if totals have no SD.</param>
public sealed record ZoneSums(int Zone, Totals Totals, ErrorSums? Errors)
{
    public static ZoneSums Read(BinaryReader reader) =>
        new(reader.ReadInt32(), reader.ReadArray<Totals>()[0], reader.ReadIfPresent(ErrorSums.Read));

    public void Write(BinaryWriter writer)
    {
        writer.Write(Zone);
        writer.WriteArray([Totals]);
        writer.WriteIfPresent(Errors, errors => errors.Write(writer));
    }
}

/// <summary>All that a zone's SDs need from a tile. Each array but the last runs over the uncertain measures.</summary>
/// <param name="Shared">For each measure in turn, what each shared source does to it.</param>
/// <param name="ReplicateVariances">The cells' own variances among replicates, of which a known share is noise.</param>
/// <param name="ResidualVariances">With the covariances within the tile.</param>
/// <param name="Blocks">For the covariances with other tiles.</param>
public sealed record ErrorSums(double[] Shared, double[] ReplicateVariances, double[] ResidualVariances, Block[] Blocks)
{
    internal static ErrorSums Read(BinaryReader reader) => new(
        reader.ReadArray<double>(),
        reader.ReadArray<double>(),
        reader.ReadArray<double>(),
        reader.ReadList(() => new Block(reader.ReadArray<Cell>()[0], reader.ReadArray<double>())));

    internal void Write(BinaryWriter writer)
    {
        Array.ForEach([Shared, ReplicateVariances, ResidualVariances], writer.WriteArray);
        writer.WriteList(Blocks, block =>
        {
            writer.WriteArray([block.Place]);
            writer.WriteArray(block.Loads);
        });
    }
}

/// <summary>A zone in one year.</summary>
/// <param name="CarbonShared">What each shared source does to its stock, for the SD of its trend. Empty if it has no SDs.</param>
/// <param name="NetShared">The same for its net flux.</param>
public sealed record ZoneYear(int Zone, Totals Totals, Spread[]? Spreads, double[] CarbonShared, double[] NetShared)
{
    public static ZoneYear Read(BinaryReader reader) => new(
        reader.ReadInt32(),
        reader.ReadArray<Totals>()[0],
        reader.ReadIfPresent(_ => reader.ReadArray<Spread>()),
        reader.ReadArray<double>(),
        reader.ReadArray<double>());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Zone);
        writer.WriteArray([Totals]);
        writer.WriteIfPresent(Spreads, writer.WriteArray);
        Array.ForEach([CarbonShared, NetShared], writer.WriteArray);
    }
}
