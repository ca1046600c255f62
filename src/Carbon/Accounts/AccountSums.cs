using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Learning;

namespace StreamCarbon.Carbon.Accounts;

/// <summary>What is summed over the cells of an account, in ha or in MgC.</summary>
internal enum Entry
{
    Area,
    OpeningArea,
    NoOpeningArea,
    OutsideArea,

    /// <summary>Of the cells that have land cover at both ends.</summary>
    AttributedArea,
    Opening,
    Sequestration,
    Conversion,
    Degradation,
    OtherEmission,

    /// <summary>The sum of the cells' SDs of gain.</summary>
    GainSds,

    /// <summary>The same, each times the cell's mean correlation with its class's references.</summary>
    AnchoredSds,
}

/// <summary>One tile's part of one row of the account.</summary>
public sealed class AccountSums
{
    internal AccountSums(int zone, string name, double[] entries) => (Zone, Class, Entries) = (zone, name, entries);

    public int Zone { get; }

    public string Class { get; }

    /// <summary>By <see cref="Entry"/>.</summary>
    internal double[] Entries { get; }

    /// <summary>What each source of error that all cells share does to the opening stock.</summary>
    internal double[] SharedOpening { get; init; } = [];

    internal double[] UnmappedClosingCodes { get; init; } = [];

    internal ResidualSum? OpeningResiduals { get; init; }

    internal ResidualSum? GainResiduals { get; init; }

    public static AccountSums Read(BinaryReader reader) => new(reader.ReadInt32(), reader.ReadString(), reader.ReadArray<double>())
    {
        SharedOpening = reader.ReadArray<double>(),
        UnmappedClosingCodes = reader.ReadArray<double>(),
        OpeningResiduals = reader.ReadIfPresent(ResidualSum.Read),
        GainResiduals = reader.ReadIfPresent(ResidualSum.Read),
    };

    public void Write(BinaryWriter writer)
    {
        writer.Write(Zone);
        writer.Write(Class);
        writer.WriteArray(Entries);
        writer.WriteArray(SharedOpening);
        writer.WriteArray(UnmappedClosingCodes);
        writer.WriteIfPresent(OpeningResiduals, sum => sum.Write(writer));
        writer.WriteIfPresent(GainResiduals, sum => sum.Write(writer));
    }
}
