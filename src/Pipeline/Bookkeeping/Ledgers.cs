using RocksDbSharp;
using StreamCarbon.Carbon.Bookkeeping;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Learning;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Bookkeeping;

/// <summary>A bookkeeping tile's part of the totals.</summary>
/// <param name="Zones">Each zone's rows, by the project's year.</param>
internal sealed record TileSums(BookkeepingStatus Status, (int Zone, Attribution[] Years)[] Zones)
{
    public static TileSums Read(BinaryReader reader) => new(
        StoredJson.FromBytes<BookkeepingStatus>(reader.ReadArray<byte>()),
        reader.ReadList(() => (reader.ReadInt32(), reader.ReadList(() => new Attribution(reader.ReadArray<double>())))));

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(StoredJson.ToBytes(Status));
        writer.WriteList(Zones, zone =>
        {
            writer.Write(zone.Zone);
            writer.WriteList(zone.Years, year => writer.WriteArray(year.Values));
        });
    }
}

/// <summary>What the bookkeeping stage keeps between commits, so that it need redo only the tiles that a change reaches.</summary>
/// <param name="stored">Null if every tile is being revised.</param>
internal sealed class Ledgers(StateView? stored)
{
    /// <summary>By the project's tile. The others are by the books' own.</summary>
    public TileShelf<RemappedCell> Remapped { get; } = new(Space.Remapped, stored, RemappedCell.Read, (cell, writer) => cell.Write(writer));

    public TileShelf<CellDensities> Densities { get; } =
        new(Space.Densities, stored, CellDensities.Read, (cell, writer) => cell.Write(writer));

    public TileShelf<TileSums> Sums { get; } = new(Space.PartialAttribution, stored, TileSums.Read, (sums, writer) => sums.Write(writer));

    public void Save(WriteBatch batch)
    {
        Remapped.Save(batch);
        Densities.Save(batch);
        Sums.Save(batch);
    }
}
