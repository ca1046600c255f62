using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Pipeline.Revising;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Committing;

/// <summary>Each tile's part of the totals: those that a revision has computed, over those that the state holds.</summary>
/// <param name="stored">Null if every tile has been revised.</param>
internal sealed class PartialTotals(StateView? stored)
{
    private readonly SortedDictionary<int, Dictionary<Tile, Totals>> revised = [];

    public IEnumerable<int> RevisedYears => revised.Keys;

    public IEnumerable<(byte[] Key, Totals Totals)> Revised =>
        revised.SelectMany(year => year.Value.Select(tile => (Keys.PartialTotals(tile.Key, year.Key), tile.Value)));

    public void Add(TileOutput output)
    {
        foreach ((int year, Totals totals) in output.Totals)
        {
            revised.TryAdd(year, []);
            revised[year][output.Tile] = totals;
        }
    }

    /// <summary>Always over all tiles and in their order, so the sum does not depend on which of them changed.</summary>
    public Totals Sum(int year)
    {
        var parts = new Dictionary<Tile, Totals>(revised[year]);
        foreach ((byte[] key, byte[] value) in stored?.Scan(Keys.Of(Space.PartialTotals, year)) ?? [])
        {
            parts.TryAdd(new Tile(Keys.NumberAt(key, 1), Keys.NumberAt(key, 2)), TileState.Decode<Totals>(value)[0]);
        }

        return parts.OrderBy(part => (part.Key.Row, part.Key.Column)).Aggregate(default(Totals), (sum, part) => sum + part.Value);
    }
}
