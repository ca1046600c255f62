using StreamCarbon.Contracts.Geography;
using StreamCarbon.Learning;

namespace StreamCarbon.Carbon.Bookkeeping;

/// <summary>What a project's own tables say of a bookkeeping cell. All of it is sums, so the parts from several tiles add up.</summary>
/// <param name="PftHa">By PFT: the area whose biome stands for it.</param>
/// <param name="Yearly">By the project's year, from its first, and then by quantity.</param>
public sealed record RemappedCell(Cell Cell, double[] PftHa, double[] Yearly, int Quantities)
{
    internal const int CarbonMgc = 0;

    /// <summary>Has a stock in some year, and is not mapped in this one.</summary>
    internal const int UnmappedHa = 1;

    internal const int ClearedHa = 2;

    /// <summary>The first of a pair for each climate layer, as in <see cref="Contracts.Tables.Entry.ClimateHa"/>.</summary>
    internal const int ClimateHa = 3;

    /// <summary>Has a stock in some year.</summary>
    public double MappedHa { get; internal set; }

    public static RemappedCell Read(BinaryReader reader) =>
        new(new Cell(reader.ReadInt32(), reader.ReadInt32()), reader.ReadArray<double>(), reader.ReadArray<double>(), reader.ReadInt32())
        {
            MappedHa = reader.ReadDouble(),
        };

    public static RemappedCell Sum(RemappedCell one, RemappedCell other) => one with
    {
        MappedHa = one.MappedHa + other.MappedHa,
        PftHa = [.. one.PftHa.Zip(other.PftHa, (left, right) => left + right)],
        Yearly = [.. one.Yearly.Zip(other.Yearly, (left, right) => left + right)],
    };

    public void Write(BinaryWriter writer)
    {
        writer.Write(Cell.Row);
        writer.Write(Cell.Column);
        writer.WriteArray(PftHa);
        writer.WriteArray(Yearly);
        writer.Write(Quantities);
        writer.Write(MappedHa);
    }

    internal Span<double> In(int year) => Yearly.AsSpan(year * Quantities, Quantities);

    /// <summary>A year is an observation only if all of the cell's map is of that year. A carried stock is none.</summary>
    internal double? ObservedMgc(int year) => MappedHa > 0 && In(year)[UnmappedHa] == 0 ? In(year)[CarbonMgc] : null;
}
