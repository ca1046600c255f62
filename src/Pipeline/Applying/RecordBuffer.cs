using System.Buffers;
using System.Runtime.InteropServices;
using RocksDbSharp;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Applying;

/// <summary>What records with ids have done since the last write: to their ids' versions, and to the tiles that they count in.</summary>
internal sealed class RecordBuffer
{
    private const int BytesPerUnit = 200;
    private const int BytesPerPlace = 16;

    private readonly Arena arena = new();
    private readonly IdentityBuffer identities;
    private readonly Dictionary<Unit, TilePage> tiles = [];
    private long placedBytes;

    public RecordBuffer(StateView stored) => identities = new IdentityBuffer(stored, arena);

    /// <summary>An estimate of the memory that this takes. Its bytes are there twice while they are being written.</summary>
    public long Bytes => (2L * arena.Length) + identities.Bytes + ((long)tiles.Count * BytesPerUnit) + placedBytes;

    /// <summary>How many more ties there are than at the last write.</summary>
    public long NewTies { get; private set; }

    public IEnumerable<Unit> ChangedUnits => tiles.Keys;

    public Outcome Apply(Topic topic, ReadOnlySpan<byte> id, RecordVersion version)
    {
        IdentityBuffer.Entry entry = identities.Find(topic, id);
        ReadOnlyMemory<byte> known = identities.Read(entry);
        return known.IsEmpty ? ApplyFirst(entry, version) : ApplyLater(entry, RecordVersions.Unpack(known), version);
    }

    /// <summary>Leaves the buffer empty.</summary>
    /// <param name="pageNumber">One that no earlier write has used.</param>
    public void MoveTo(WriteBatch batch, long pageNumber, ArrayBufferWriter<byte> scratch)
    {
        identities.MoveTo(batch, scratch);
        foreach ((Unit unit, TilePage page) in tiles)
        {
            scratch.ResetWrittenCount();
            TileRecords.StartPage(scratch, page.Added.Count);
            page.Added.ForEach(content => scratch.PackPiece(arena[content].Span));
            page.Removed.ForEach(content => scratch.PackPiece(arena[content].Span));
            batch.Put(Keys.TileRecords(unit, pageNumber), scratch.WrittenSpan);
        }

        tiles.Clear();
        arena.Clear();
        (placedBytes, NewTies) = (0, 0);
    }

    private Outcome ApplyFirst(IdentityBuffer.Entry entry, RecordVersion version)
    {
        int start = arena.Length;
        arena.Writer.PackPiece(version.Bytes);
        identities.Set(entry, start..arena.Length);
        Count(version.Units, (start + sizeof(int) + version.ContentStart)..arena.Length, isAdded: true);
        return Outcome.Accepted;
    }

    private Outcome ApplyLater(IdentityBuffer.Entry entry, RecordVersions before, RecordVersion version)
    {
        if (before.Has(version))
        {
            return Outcome.Duplicate;
        }

        RecordVersions after = before.With(version);
        int start = arena.Length;
        after.Pack(arena.Writer);
        identities.Set(entry, start..arena.Length);
        NewTies += (after.IsTied ? 1 : 0) - (before.IsTied ? 1 : 0);
        if (before.Winner.SaysTheSame(after.Winner))
        {
            return Outcome.Accepted;
        }

        Count(before.Winner.Units, KeepContent(before.Winner), isAdded: false);
        Count(after.Winner.Units, KeepContent(after.Winner), isAdded: true);
        return before.Winner.Units.IsEmpty ? Outcome.Accepted : Outcome.Replacing;
    }

    private Range KeepContent(RecordVersion version) => arena.Add(version.Bytes[version.ContentStart..]);

    private void Count(ReadOnlySpan<Unit> units, Range content, bool isAdded)
    {
        foreach (Unit unit in units)
        {
            TilePage page = CollectionsMarshal.GetValueRefOrAddDefault(tiles, unit, out _) ??= new TilePage([], []);
            (isAdded ? page.Added : page.Removed).Add(content);
            placedBytes += BytesPerPlace + content.End.Value - content.Start.Value;
        }
    }

    /// <summary>What is to be appended to a unit's <see cref="TileRecords"/>.</summary>
    private sealed record TilePage(List<Range> Added, List<Range> Removed);
}
