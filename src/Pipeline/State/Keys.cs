using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Pipeline.State;

/// <summary>The first byte of a key.</summary>
internal enum Space : byte
{
    // One value each.
    Fingerprint,
    AggregationFingerprint,
    Position,
    PendingChanges,
    ChangesInRevision,
    SettledCommit,

    /// <summary>The number of the last write. See <see cref="StateStore"/>.</summary>
    Sequence,

    // What the messages said.
    Identity,
    LongIdentity,
    TileRecord,
    Sheet,
    Reject,

    // What is derived from that, by tile and year.
    Catalog,
    Samples,
    LabelledCells,
    Disturbance,
    Prediction,
    PartialTotals,

    /// <summary>Every zone's totals, by year, from which their trends are made.</summary>
    ZoneTotals,

    /// <summary>The measurements that an account may pair, by tile and year.</summary>
    Visits,

    /// <summary>Each tile's part of the account.</summary>
    PartialAccount,

    // The bookkeeping stage's, by tile.
    Remapped,
    Densities,
    PartialAttribution,
}

/// <summary>The layout of the state. Numbers are big-endian, so a scan meets them in order, and sums over it have one order.</summary>
internal static class Keys
{
    public static byte[] Of(Space space, params ReadOnlySpan<int> numbers)
    {
        byte[] key = new byte[1 + (numbers.Length * sizeof(int))];
        key[0] = (byte)space;
        for (int index = 0; index < numbers.Length; index++)
        {
            BinaryPrimitives.WriteInt32BigEndian(key.AsSpan(1 + (index * sizeof(int))), numbers[index]);
        }

        return key;
    }

    public static byte[] Of(Space space, Tile tile, int year) => Of(space, tile.Row, tile.Column, year);

    public static byte[] Sequence(long number) => Of(Space.Sequence, High(number), (int)number);

    /// <param name="stem">What the ids of a page have in common.</param>
    public static void PackIdentity(ArrayBufferWriter<byte> key, Topic topic, ReadOnlySpan<byte> stem)
    {
        key.ResetWrittenCount();
        key.Pack(Space.Identity);
        key.Pack((byte)topic);
        stem.CopyTo(key.Claim(stem.Length));
    }

    public static byte[] LongIdentity(ReadOnlySpan<byte> page, ushort ending) => [.. Of(Space.LongIdentity, ending), .. page];

    public static byte[] TileRecords(Unit unit) => Of(Space.TileRecord, (int)unit.Subject, unit.Tile.Row, unit.Tile.Column, unit.Year);

    public static byte[] TileRecords(Unit unit, long page) =>
        Of(Space.TileRecord, (int)unit.Subject, unit.Tile.Row, unit.Tile.Column, unit.Year, High(page), (int)page);

    public static byte[] Rejects(RejectPage page) =>
        Of(Space.Reject, (int)page.Topic, page.Partition, page.OfRows ? 1 : 0, High(page.FirstOffset), (int)page.FirstOffset);

    /// <param name="digest">Tells apart two rejects at one offset, from a topic and its successor of the same name.</param>
    public static byte[] Reject(RejectPage page, long offset, int row, byte[] digest) =>
        [.. Rejects(page), .. Of(Space.Reject, High(offset), (int)offset, row), .. digest];

    /// <summary>The year comes first, so that the last key gives the latest year.</summary>
    public static byte[] Catalog(Unit unit) => Of(Space.Catalog, unit.Year, unit.Tile.Row, unit.Tile.Column, (int)unit.Subject);

    public static Unit UnitOfCatalog(byte[] key) =>
        new((Subject)NumberAt(key, 3), new Tile(NumberAt(key, 1), NumberAt(key, 2)), NumberAt(key, 0));

    public static byte[] Predictions(string modelId) => [(byte)Space.Prediction, .. Encoding.UTF8.GetBytes(modelId)];

    public static byte[] Prediction(string modelId, Tile tile, int year) => [.. Predictions(modelId), .. Of(Space.Prediction, tile, year)];

    public static byte[] PartialTotals(Tile tile, int year) => Of(Space.PartialTotals, year, tile.Row, tile.Column);

    public static int NumberAt(byte[] key, int index) => BinaryPrimitives.ReadInt32BigEndian(key.AsSpan(1 + (index * sizeof(int))));

    /// <summary>The first key after all those with this prefix.</summary>
    public static byte[] After(byte[] prefix)
    {
        int last = Array.FindLastIndex(prefix, value => value != byte.MaxValue);
        return [.. prefix[..last], (byte)(prefix[last] + 1)];
    }

    private static int High(long number) => (int)(number >> 32);
}
