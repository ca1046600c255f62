using RocksDbSharp;
using StreamCarbon.Carbon.Accounts;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Pipeline.Revising;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Accounts;

/// <summary>Each tile's part of the account, and their sums.</summary>
internal sealed class PartialAccount
{
    private readonly Revision revision;
    private readonly TileShelf<AccountSums> tiles;

    /// <param name="outputs">A later one for a tile overrides an earlier.</param>
    public PartialAccount(Revision revision, IEnumerable<TileOutput> outputs)
    {
        this.revision = revision;
        tiles = new(Space.PartialAccount, revision.Stored, AccountSums.Read, (part, writer) => part.Write(writer));
        foreach (TileOutput output in outputs.Where(output => output.Account is not null))
        {
            tiles[output.Tile] = output.Account!;
        }
    }

    /// <returns>By zone and then by class. Null if no tile was revised.</returns>
    public AccountRow[]? Combine() => !tiles.IsRevised ? null :
    [
        .. tiles.All()
            .GroupBy(part => (part.Zone, part.Class))
            .OrderBy(row => row.Key.Zone)
            .ThenBy(row => row.Key.Class, StringComparer.Ordinal)
            .Select(row => revision.Scope.Accountant!.Adder.Combine([.. row])),
    ];

    public void Save(WriteBatch batch) => tiles.Save(batch);
}
