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

/// <summary>All that a zone's SDs need from a tile.</summary>
/// <param name="Shared">What each shared source does.</param>
/// <param name="ReplicateVariances">The cells' own variances among replicates, of which a known share is noise.</param>
/// <param name="ResidualVariances">With the covariances within the tile.</param>
/// <param name="Edge">For the covariances with other tiles.</param>
public sealed record ErrorSums(PerMeasure[] Shared, PerMeasure ReplicateVariances, PerMeasure ResidualVariances, Blocks Edge)
{
    /// <summary>The covariances between the parts are still to be added.</summary>
    internal static ErrorSums Join(ErrorSums[] parts)
    {
        PerMeasure Sum(Func<ErrorSums, PerMeasure> of) => parts.Aggregate(default(PerMeasure), (sum, part) => sum + of(part));
        return new ErrorSums(
            [.. parts[0].Shared.Select((_, source) => Sum(part => part.Shared[source]))],
            Sum(part => part.ReplicateVariances),
            Sum(part => part.ResidualVariances),
            Blocks.Join(Array.ConvertAll(parts, part => part.Edge)));
    }

    internal static ErrorSums Read(BinaryReader reader) => new(
        reader.ReadArray<PerMeasure>(),
        reader.ReadArray<PerMeasure>()[0],
        reader.ReadArray<PerMeasure>()[0],
        new Blocks(reader.ReadArray<Cell>(), reader.ReadArray<PerMeasure>()));

    internal void Write(BinaryWriter writer)
    {
        writer.WriteArray(Shared);
        writer.WriteArray([ReplicateVariances]);
        writer.WriteArray([ResidualVariances]);
        writer.WriteArray(Edge.Places);
        writer.WriteArray(Edge.Loads);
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
