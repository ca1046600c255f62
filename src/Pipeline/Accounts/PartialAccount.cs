using RocksDbSharp;
using StreamCarbon.Carbon.Accounts;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Pipeline.Revising;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Accounts;

/// <summary>Each tile's part of the account: those that a revision has computed, over those that the state holds.</summary>
internal sealed class PartialAccount
{
    private readonly Revision revision;
    private readonly Dictionary<Tile, AccountSums[]> revised = [];

    /// <param name="outputs">A later one for a tile overrides an earlier.</param>
    public PartialAccount(Revision revision, IEnumerable<TileOutput> outputs)
    {
        this.revision = revision;
        foreach (TileOutput output in outputs.Where(output => output.Account is not null))
        {
            revised[output.Tile] = output.Account!;
        }
    }

    /// <summary>Always over all tiles and in their order, so a sum does not depend on which of them changed.</summary>
    /// <returns>By zone and then by class. Null if no tile was revised.</returns>
    public AccountRow[]? Combine()
    {
        if (revised.Count == 0)
        {
            return null;
        }

        var tiles = new Dictionary<Tile, AccountSums[]>(revised);
        foreach ((byte[] key, byte[] value) in revision.Basis is null ? [] : revision.State.View.Scan(Keys.Of(Space.PartialAccount)))
        {
            tiles.TryAdd(new Tile(Keys.NumberAt(key, 0), Keys.NumberAt(key, 1)), StoredList.Decode(value, AccountSums.Read));
        }

        return
        [
            .. tiles.OrderBy(tile => (tile.Key.Row, tile.Key.Column))
                .SelectMany(tile => tile.Value)
                .GroupBy(part => (part.Zone, part.Class))
                .OrderBy(row => row.Key.Zone)
                .ThenBy(row => row.Key.Class, StringComparer.Ordinal)
                .Select(row => revision.Scope.Accountant!.Adder.Combine([.. row])),
        ];
    }

    public void Save(WriteBatch batch)
    {
        if (revision.Basis is null)
        {
            batch.DeleteRange(Keys.Of(Space.PartialAccount), Keys.After(Keys.Of(Space.PartialAccount)));
        }

        foreach ((Tile tile, AccountSums[] sums) in revised)
        {
            batch.Set(Keys.Of(Space.PartialAccount, tile.Row, tile.Column), StoredList.Encode(sums, (part, writer) => part.Write(writer)));
        }
    }
}
