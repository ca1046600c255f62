using System.Buffers;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using RocksDbSharp;

namespace StreamCarbon.Pipeline.State;

/// <summary>
/// The live records of one unit. Each write to the state appends a page of the records that it added and those that it removed.
/// Pages hold no ids: records with equal content are interchangeable, so a removal takes any one of them.
/// </summary>
internal sealed class TileRecords
{
    private const int MaxPages = 32;

    /// <summary>No write has this number.</summary>
    private const long MergedPage = 0;

    private readonly Unit unit;
    private readonly List<byte[]> pageKeys = [];
    private readonly List<ReadOnlyMemory<byte>> live = [];
    private readonly Dictionary<byte[], int> removed = new(BytesComparer.Instance);

    public TileRecords(StateView view, Unit unit)
    {
        this.unit = unit;
        foreach ((byte[] key, byte[] page) in view.Scan(Keys.TileRecords(unit)))
        {
            pageKeys.Add(key);
            ReadPage(page);
        }

        if (removed.Count > 0)
        {
            live.RemoveAll(TakeIfRemoved);
        }
    }

    public bool IsEmpty => live.Count == 0;

    /// <summary>A page is this, and then a piece for each record: first the added ones, and then the removed.</summary>
    public static void StartPage(ArrayBufferWriter<byte> writer, int added) => writer.Pack(added);

    /// <summary>The records, each group in the order of a hash of their content, in which the history leaves no trace.</summary>
    /// <param name="groupOf">A number below <paramref name="groups"/>.</param>
    public IEnumerable<(int Group, T[] Records)> Decode<T>(
        int groups, Func<ReadOnlySpan<byte>, int> groupOf, Func<ReadOnlySpan<byte>, T> decode)
    {
        var members = new List<int>?[groups];
        for (int index = 0; index < live.Count; index++)
        {
            (members[groupOf(live[index].Span)] ??= []).Add(index);
        }

        return from part in members.Index() where part.Item is not null select (part.Index, Decode(part.Item, decode));
    }

    /// <summary>Makes one page of them all, once there are many, or much of them is dead.</summary>
    public void Tidy(WriteBatch batch)
    {
        if (pageKeys.Count <= MaxPages && removed.Count <= live.Count / 4)
        {
            return;
        }

        var page = new ArrayBufferWriter<byte>();
        StartPage(page, live.Count);
        live.ForEach(record => page.PackPiece(record.Span));
        pageKeys.ForEach(key => batch.Delete(key));
        if (live.Count > 0)
        {
            batch.Put(Keys.TileRecords(unit, MergedPage), page.WrittenSpan);
        }
    }

    private T[] Decode<T>(List<int> members, Func<ReadOnlySpan<byte>, T> decode)
    {
        Span<int> order = CollectionsMarshal.AsSpan(members);
        ulong[] hashes = new ulong[order.Length];
        for (int member = 0; member < order.Length; member++)
        {
            hashes[member] = XxHash3.HashToUInt64(live[order[member]].Span);
        }

        hashes.AsSpan().Sort(order);
        return [.. members.Select(index => decode(live[index].Span))];
    }

    private void ReadPage(byte[] page)
    {
        var reader = new Unpacker(page);
        int added = reader.Read<int>();
        live.EnsureCapacity(live.Count + added);
        for (int index = 0; index < added; index++)
        {
            live.Add(page.AsMemory(reader.PlaceOfPiece()));
        }

        while (reader.HasMore)
        {
            byte[] record = reader.Piece().ToArray();
            removed[record] = removed.GetValueOrDefault(record) + 1;
        }
    }

    private bool TakeIfRemoved(ReadOnlyMemory<byte> record)
    {
        var removals = removed.GetAlternateLookup<ReadOnlySpan<byte>>();
        if (!removals.TryGetValue(record.Span, out int count) || count == 0)
        {
            return false;
        }

        removals[record.Span] = count - 1;
        return true;
    }
}
