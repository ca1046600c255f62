using System.Buffers;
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
    private const int BytesPerPage = 300;
    private const int BytesPerEntry = 20;

    /// <summary>More than this, as for a polygon, gets a key of its own, and an empty piece in its page.</summary>
    private const int MaxBytesInPage = 512;

    private readonly Dictionary<byte[], Page> pages = new(BytesComparer.Instance);
    private readonly List<Page> changed = [];
    private readonly List<byte[]> replacedLongEntries = [];
    private Page? latest;

    /// <summary>An estimate of the memory that this takes beside the arena.</summary>
    public long Bytes { get; private set; }

    public Entry Find(Topic topic, ReadOnlySpan<byte> id)
    {
        // No UTF-8 text has the byte 0xFF, so an id of one byte cannot be taken for one of two.
        ushort ending = (ushort)((id.Length < EndingBytes ? 0xFF00 : id[^2] << 8) | id[^1]);
        Page page = PageOf(topic, id[..^Math.Min(id.Length, EndingBytes)]);
        return new Entry(page, ending, CollectionsMarshal.AsSpan(page.Endings).IndexOf(ending));
    }

    /// <returns>Nothing, if the id is new.</returns>
    public ReadOnlyMemory<byte> Read(Entry entry) => entry.Index < 0 ? default
        : arena[entry.Page.Places[entry.Index]] is { IsEmpty: false } versions ? versions
        : stored.Get(Keys.LongIdentity(entry.Page.Key, entry.Ending));

    public void Set(Entry entry, Range versions)
    {
        (Page page, ushort ending, int index) = entry;
        if (index < 0)
        {
            Add(page, ending, versions);
        }
        else
        {
            if (arena[page.Places[index]].IsEmpty)
            {
                replacedLongEntries.Add(Keys.LongIdentity(page.Key, ending));
            }

            page.Places[index] = versions;
        }

        if (!page.IsChanged)
        {
            page.IsChanged = true;
            changed.Add(page);
        }
    }

    /// <summary>Leaves the buffer empty.</summary>
    public void MoveTo(WriteBatch batch, ArrayBufferWriter<byte> scratch)
    {
        replacedLongEntries.ForEach(key => batch.Delete(key));

        // RocksDB takes keys in order several times faster.
        changed.Sort((left, right) => BytesComparer.Instance.Compare(left.Key, right.Key));
        changed.ForEach(page => Write(page, batch, scratch));
        replacedLongEntries.Clear();
        changed.Clear();
        pages.Clear();
        (latest, Bytes) = (null, 0);
    }

    private Page PageOf(Topic topic, ReadOnlySpan<byte> stem)
    {
        if (latest is null || !Keys.IsIdentity(latest.Key, topic, stem))
        {
            byte[] key = Keys.Identity(topic, stem);
            latest = CollectionsMarshal.GetValueRefOrAddDefault(pages, key, out _) ??= Load(key);
        }

        return latest;
    }

    private Page Load(byte[] key)
    {
        var page = new Page(key);
        for (var reader = new Unpacker(stored.Get(key)); reader.HasMore;)
        {
            Add(page, reader.Read<ushort>(), arena.Add(reader.Piece()));
        }

        Bytes += BytesPerPage + key.Length;
        return page;
    }

    private void Add(Page page, ushort ending, Range versions)
    {
        page.Endings.Add(ending);
        page.Places.Add(versions);
        Bytes += BytesPerEntry;
    }

    private void Write(Page page, WriteBatch batch, ArrayBufferWriter<byte> scratch)
    {
        scratch.ResetWrittenCount();
        for (int index = 0; index < page.Endings.Count; index++)
        {
            ReadOnlySpan<byte> versions = arena[page.Places[index]].Span;
            if (versions.Length > MaxBytesInPage)
            {
                batch.Put(Keys.LongIdentity(page.Key, page.Endings[index]), versions);
                versions = [];
            }

            scratch.Pack(page.Endings[index]);
            scratch.PackPiece(versions);
        }

        batch.Put(page.Key, scratch.WrittenSpan);
    }

    /// <param name="Index">In the page; negative if the id is new.</param>
    internal readonly record struct Entry(Page Page, ushort Ending, int Index);

    internal sealed class Page(byte[] key)
    {
        public byte[] Key => key;

        public List<ushort> Endings { get; } = [];

        public List<Range> Places { get; } = [];

        public bool IsChanged { get; set; }
    }
}
