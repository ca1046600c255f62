using StreamCarbon.Contracts.Geography;
using StreamCarbon.Learning;

namespace StreamCarbon.Carbon.Bookkeeping;

/// <summary>The densities that assimilation gives a cell before any threshold. They owe nothing to its neighbours.</summary>
/// <param name="Slots">As in <see cref="LandBook.Slots"/>.</param>
/// <param name="MgcHa">By the project's year, from its first, and then by slot. NaN where there is no observation or no woody land.</param>
public sealed record CellDensities(Cell Cell, int[] Slots, double[] MgcHa)
{
    public static CellDensities Read(BinaryReader reader) =>
        new(new Cell(reader.ReadInt32(), reader.ReadInt32()), reader.ReadArray<int>(), reader.ReadArray<double>());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Cell.Row);
        writer.Write(Cell.Column);
        writer.WriteArray(Slots);
        writer.WriteArray(MgcHa);
    }

    public bool SaysTheSame(CellDensities? other) =>
        other is not null && Slots.SequenceEqual(other.Slots) && MgcHa.SequenceEqual(other.MgcHa);

    internal IEnumerable<(int Slot, double MgcHa)> All() => MgcHa.Select((value, index) => (Slots[index % Slots.Length], value));

    internal Span<double> In(int year) => MgcHa.AsSpan(year * Slots.Length, Slots.Length);

    internal double At(int year, int slot) => Array.IndexOf(Slots, slot) is >= 0 and int index ? In(year)[index] : double.NaN;
}
