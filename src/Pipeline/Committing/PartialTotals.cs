using RocksDbSharp;
using StreamCarbon.Carbon.Zones;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Pipeline.Revising;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Committing;

/// <summary>Each tile's part of the totals, and their sums: those that a revision has computed, over those that the state holds.</summary>
/// <param name="stored">Null if every tile has been revised.</param>
internal sealed class PartialTotals(StateView? stored)
{
    private readonly SortedDictionary<int, Dictionary<Tile, ZoneSums[]>> revised = [];
    private readonly Dictionary<int, ZoneYear[]> combined = [];

    public void Add(TileOutput output)
    {
        foreach ((int year, ZoneSums[] zones) in output.Totals)
        {
            revised.TryAdd(year, []);
            revised[year][output.Tile] = zones;
        }
    }

    /// <summary>Always over all tiles and in their order, so a sum does not depend on which of them changed.</summary>
    /// <returns>For each revised year, the zones in order. One with no stock is left out: zero would claim that it has no carbon.</returns>
    public IReadOnlyDictionary<int, ZoneYear[]> Combine(Func<IReadOnlyList<ZoneSums>, ZoneYear> combine)
    {
        foreach ((int year, Dictionary<Tile, ZoneSums[]> fresh) in revised)
        {
            var tiles = new Dictionary<Tile, ZoneSums[]>(fresh);
            foreach ((byte[] key, byte[] value) in stored?.Scan(Keys.Of(Space.PartialTotals, year)) ?? [])
            {
                tiles.TryAdd(new Tile(Keys.NumberAt(key, 1), Keys.NumberAt(key, 2)), StoredList.Decode(value, ZoneSums.Read));
            }

            combined[year] =
            [
                .. from part in tiles.OrderBy(tile => (tile.Key.Row, tile.Key.Column)).SelectMany(tile => tile.Value)
                   group part by part.Zone into zone
                   where zone.Any(part => part.Totals[Measure.Area] > 0)
                   orderby zone.Key
                   select combine([.. zone]),
            ];
        }

        return combined;
    }

    /// <summary>After <see cref="Combine"/>, every zone of every year, by year.</summary>
    public IEnumerable<(int Year, ZoneYear Zone)> AllYears() =>
        from year in combined
            .UnionBy(
                (stored?.Scan(Keys.Of(Space.ZoneTotals)) ?? [])
                    .ToDictionary(entry => Keys.NumberAt(entry.Key, 0), entry => StoredList.Decode(entry.Value, ZoneYear.Read)), year =>
                        year.Key)
        orderby year.Key
        from zone in year.Value
        select (year.Key, zone);

    public void Save(WriteBatch batch)
    {
        foreach (Space space in stored is null ? [Space.PartialTotals, Space.ZoneTotals] : Array.Empty<Space>())
        {
            batch.DeleteRange(Keys.Of(space), Keys.After(Keys.Of(space)));
        }

        foreach ((int year, Dictionary<Tile, ZoneSums[]> tiles) in revised)
        {
            batch.Set(Keys.Of(Space.ZoneTotals, year), StoredList.Encode(combined[year], (zone, writer) => zone.Write(writer)));
            foreach ((Tile tile, ZoneSums[] zones) in tiles)
            {
                batch.Set(Keys.PartialTotals(tile, year), StoredList.Encode(zones, (zone, writer) => zone.Write(writer)));
            }
        }
    }
}
