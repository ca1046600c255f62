using System.Collections.Concurrent;
using RocksDbSharp;
using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Pipeline.State;

/// <summary>A list for each tile: those that a revision has computed, over those that the state holds. Any thread may use it.</summary>
/// <param name="stored">Null if every tile is being revised.</param>
internal sealed class TileShelf<T>(Space space, StateView? stored, Func<BinaryReader, T> read, Action<T, BinaryWriter> write)
{
    private readonly ConcurrentDictionary<Tile, byte[]?> revised = [];

    public bool IsRevised => !revised.IsEmpty;

    public T[] this[Tile tile]
    {
        get => revised.TryGetValue(tile, out byte[]? bytes) ? Decode(bytes) : Stored(tile);
        set => revised[tile] = StoredList.Encode(value, write);
    }

    /// <summary>As it was at the last commit.</summary>
    public T[] Stored(Tile tile) => Decode(stored?.Get(Keys.Of(space, tile.Row, tile.Column)));

    /// <summary>Always in the order of the tiles, so a sum does not depend on which of them changed.</summary>
    public IEnumerable<T> All() => (stored?.Scan(Keys.Of(space)) ?? [])
        .Select(entry => KeyValuePair.Create(new Tile(Keys.NumberAt(entry.Key, 0), Keys.NumberAt(entry.Key, 1)), (byte[]?)entry.Value))
        .Where(entry => !revised.ContainsKey(entry.Key))
        .Concat(revised)
        .OrderBy(entry => (entry.Key.Row, entry.Key.Column))
        .SelectMany(entry => Decode(entry.Value));

    public void Save(WriteBatch batch)
    {
        if (stored is null)
        {
            batch.DeleteRange(Keys.Of(space), Keys.After(Keys.Of(space)));
        }

        foreach ((Tile tile, byte[]? bytes) in revised)
        {
            batch.Set(Keys.Of(space, tile.Row, tile.Column), bytes);
        }
    }

    private T[] Decode(byte[]? bytes) => bytes is null ? [] : StoredList.Decode(bytes, read);
}
