using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using RocksDbSharp;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Applying;

/// <summary>The <see cref="RecordVersions"/> of the ids that have been met since the last write, as places in an arena.</summary>
/// <remarks>
/// Ids that differ only in their last two bytes share a page, which is one value in the state. Shot numbers and row numbers then cost
/// one read and one write a hundred, and ids with nothing in common cost one each. A page's size does not grow with the project.
/// </remarks>
internal sealed class IdentityBuffer(StateView stored, Arena arena)
{
    private const int EndingBytes = 2;
    private const int BytesPerPage = 140;
    private const int BytesPerSlot = 24;
    private const int None = -1;

    /// <summary>More than this, as for a polygon, gets a key of its own, and an empty piece in its page.</summary>
    private const int MaxBytesInPage = 512;

    private readonly Dictionary<Range, int>.AlternateLookup<ReadOnlySpan<byte>> pageOfKey =
        new Dictionary<Range, int>(arena).GetAlternateLookup<ReadOnlySpan<byte>>();

    private readonly List<Page> pages = [];
    private readonly List<Slot> slots = [];
    private readonly List<byte[]> replacedLongKeys = [];
    private readonly ArrayBufferWriter<byte> key = new();

    /// <summary>An estimate of the memory that this takes beside the arena.</summary>
    public long Bytes => ((long)pages.Count * BytesPerPage) + ((long)slots.Count * BytesPerSlot);

    public Entry Find(Topic topic, ReadOnlySpan<byte> id)
    {
        // No UTF-8 text has the byte 0xFF, so an id of one byte cannot be taken for one of two.
        ushort ending = (ushort)((id.Length < EndingBytes ? 0xFF00 : id[^2] << 8) | id[^1]);
        int page = PageOf(topic, id[..^Math.Min(id.Length, EndingBytes)]);
        int slot = (PageAt(page).Endings & BitOf(ending)) == 0 ? None : PageAt(page).LastSlot;
        while (slot != None && slots[slot].Ending != ending)
        {
            slot = slots[slot].Previous;
        }

        return new Entry(page, ending, slot);
    }

    /// <returns>Null if the id is new.</returns>
    public RecordVersions? Read(Entry entry)
    {
        if (entry.Slot == None)
        {
            return null;
        }

        ReadOnlyMemory<byte> versions = arena.Writer.WrittenMemory[slots[entry.Slot].Versions];
        return RecordVersions.Unpack(versions.IsEmpty ? stored.Get(LongKey(entry.Page, entry.Ending)) : versions);
    }

    public void Set(Entry entry, Range versions)
    {
        PageAt(entry.Page).IsChanged = true;
        if (entry.Slot == None)
        {
            Add(entry.Page, entry.Ending, versions);
            return;
        }

        if (arena[slots[entry.Slot].Versions].IsEmpty)
        {
            replacedLongKeys.Add(LongKey(entry.Page, entry.Ending));
        }

        slots[entry.Slot] = slots[entry.Slot] with { Versions = versions };
    }

    /// <summary>Leaves the buffer empty.</summary>
    public void MoveTo(WriteBatch batch, ArrayBufferWriter<byte> scratch)
    {
        replacedLongKeys.ForEach(replaced => batch.Delete(replaced));
        Array.ForEach(ChangedPagesInOrder(), page => Write(page, batch, scratch));
        replacedLongKeys.Clear();
        pageOfKey.Dictionary.Clear();
        pages.Clear();
        slots.Clear();
    }

    /// <summary>Each pair of decimal digits has a bit of its own.</summary>
    private static UInt128 BitOf(ushort ending) => UInt128.One << (((10 * (ending >> 8)) + (ending & 0xFF)) % 128);

    private ref Page PageAt(int page) => ref CollectionsMarshal.AsSpan(pages)[page];

    private byte[] LongKey(int page, ushort ending) => Keys.LongIdentity(arena[PageAt(page).Key], ending);

    private int PageOf(Topic topic, ReadOnlySpan<byte> stem)
    {
        Keys.PackIdentity(key, topic, stem);
        if (pageOfKey.TryGetValue(key.WrittenSpan, out int page))
        {
            return page;
        }

        page = pages.Count;
        pages.Add(new Page { Key = arena.Add(key.WrittenSpan), LastSlot = None });
        pageOfKey.Dictionary.Add(PageAt(page).Key, page);
        for (var reader = new Unpacker(stored.Get(key.WrittenSpan)); reader.HasMore;)
        {
            Add(page, reader.Read<ushort>(), arena.Add(reader.Piece()));
        }

        return page;
    }

    private void Add(int page, ushort ending, Range versions)
    {
        slots.Add(new Slot(ending, versions, PageAt(page).LastSlot));
        PageAt(page).LastSlot = slots.Count - 1;
        PageAt(page).Endings |= BitOf(ending);
    }

    /// <summary>RocksDB takes keys several times faster if they are nearly in order, and their first bytes are enough for that.</summary>
    private int[] ChangedPagesInOrder()
    {
        UInt128 HeadOf(int page)
        {
            Span<byte> head = stackalloc byte[16];
            ReadOnlySpan<byte> whole = arena[PageAt(page).Key];
            whole[..Math.Min(whole.Length, head.Length)].CopyTo(head);
            return BinaryPrimitives.ReadUInt128BigEndian(head);
        }

        int[] changed = [.. Enumerable.Range(0, pages.Count).Where(page => PageAt(page).IsChanged)];
        Array.Sort(Array.ConvertAll(changed, HeadOf), changed);
        return changed;
    }

    private void Write(int page, WriteBatch batch, ArrayBufferWriter<byte> scratch)
    {
        scratch.ResetWrittenCount();
        for (int slot = PageAt(page).LastSlot; slot != None; slot = slots[slot].Previous)
        {
            ReadOnlySpan<byte> versions = arena[slots[slot].Versions];
            if (versions.Length > MaxBytesInPage)
            {
                batch.Put(LongKey(page, slots[slot].Ending), versions);
                versions = [];
            }

            scratch.Pack(slots[slot].Ending);
            scratch.PackPiece(versions);
        }

        batch.Put(arena[PageAt(page).Key], scratch.WrittenSpan);
    }

    /// <summary>Where an id stands, or will.</summary>
    internal readonly record struct Entry(int Page, ushort Ending, int Slot);

    /// <summary>One id. A page's slots form a chain.</summary>
    private readonly record struct Slot(ushort Ending, Range Versions, int Previous);

    private struct Page
    {
        public Range Key;
        public int LastSlot;
        public bool IsChanged;

        /// <summary>The bit of each ending in the page. An id whose bit is missing is new, and needs no search.</summary>
        public UInt128 Endings;
    }
}
