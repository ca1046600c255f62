using System.Text;
using RocksDbSharp;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.LandUse;

namespace StreamCarbon.Pipeline.State;

/// <summary>The project's <c>state/</c>: a RocksDB database, all of which can be rebuilt from the topics.</summary>
/// <remarks>
/// Each write stores its own number and deletes that of the write before. If damage takes writes out of the middle of the
/// history, which the checksums of the remaining files cannot show, two numbers are left.
/// </remarks>
internal sealed class StateStore : IDisposable
{
    /// <summary>
    /// Raise this when a key or value changes its layout or meaning, or a built-in allometry changes. Older state is then rebuilt.
    /// </summary>
    private const int FormatVersion = 4;

    private static readonly WriteOptions Durably = new WriteOptions().SetSync(true);
    private static readonly WriteOptions Unlogged = new WriteOptions().DisableWal(1);
    private static readonly FlushOptions AndWait = new FlushOptions().SetWaitForFlush(true);

    private readonly RocksDb database;
    private readonly Lock writing = new();
    private readonly BlobFiles blobs;
    private bool hasUnflushedBulk;

    private StateStore(string folder, bool create)
    {
        BlockBasedTableOptions tables = new BlockBasedTableOptions()
            .SetFilterPolicy(BloomFilterPolicy.Create(10, use_block_based_builder: false))
            .SetBlockCache(RocksDbSharp.Cache.CreateLru(64 << 20));
        DbOptions options = new DbOptions()
            .SetCreateIfMissing(create)
            .SetCompression(Compression.Lz4)
            .SetKeepLogFileNum(2)
            .SetMaxLogFileSize(1 << 20)
            .SetMaxOpenFiles(512)
            .SetMemtablePrefixBloomSizeRatio(0.02)
            .SetBlockBasedTableFactory(tables);

        // Nearly every id that is looked for is new, and a filter says so without a search of the memtable.
        Native.Instance.rocksdb_options_set_memtable_whole_key_filtering(options.Handle, 1);
        BlobFiles.Enable(options);
        database = RocksDb.Open(options, folder);
        blobs = new BlobFiles(database);
        Live = new StateView(database);
    }

    public StateView Live { get; }

    /// <summary>The number of the last write.</summary>
    public long Sequence { get; private set; }

    /// <summary>Reads the state as it is now, beside any writer.</summary>
    /// <returns>Null if it cannot be read, or was built for other settings.</returns>
    public static T? Peek<T>(string folder, Settings settings, Func<StateView, T> read)
        where T : class
    {
        try
        {
            // Every file is opened at once, so that the writer cannot delete one before it is read. For a state of one table RocksDB
            // then takes a short cut that finds no value in a blob file. A merge operator, which is never used, keeps it from that.
            DbOptions options = new DbOptions().SetMaxOpenFiles(-1).SetUint64addMergeOperator();
            using RocksDb database = RocksDb.OpenReadOnly(options, folder, errorIfLogFileExists: false);
            using var view = new StateView(database);
            return view.Get(Keys.Of(Space.Fingerprint)).AsSpan().SequenceEqual(FingerprintOf(settings)) ? read(view) : null;
        }
        catch (RocksDbException)
        {
            return null;
        }
    }

    /// <returns>Null, with the reason, if the state must be rebuilt.</returns>
    public static StateStore? TryOpen(string folder, Settings settings, out string reason)
    {
        StateStore? store = null;
        try
        {
            store = Directory.Exists(folder) ? new StateStore(folder, create: false) : null;
            reason = store is null ? "is missing" : store.Check(settings);
        }
        catch (RocksDbException error) when (IsDamage(error))
        {
            reason = DescribeDamage(error);
        }

        if (reason.Length > 0)
        {
            store?.Dispose();
            return null;
        }

        return store;
    }

    public static StateStore CreateEmpty(string folder, Settings settings)
    {
        if (Directory.Exists(folder))
        {
            // The folder itself stays, since it may be a link or a mount point. Without CURRENT, a half-emptied one cannot be opened.
            File.Delete(Path.Combine(folder, "CURRENT"));
            Array.ForEach(Directory.GetFiles(folder), File.Delete);
        }

        var store = new StateStore(Directory.CreateDirectory(folder).FullName, create: true);
        store.Write(batch => batch.Put(Keys.Of(Space.Fingerprint), FingerprintOf(settings)));
        return store;
    }

    /// <summary>A full disk or a refused permission is not damage, and rebuilding would not help.</summary>
    public static bool IsDamage(RocksDbException error) =>
        ((string[])["Corruption", "No such file", "does not exist", "NotFound"]).Any(error.Message.Contains);

    public static string DescribeDamage(RocksDbException error) => $"is damaged ({error.Message})";

    public StateView Snapshot() => new(database, database.CreateSnapshot());

    /// <param name="durably">Waits until this write, and all before it, would survive a loss of power.</param>
    public void Write(Action<WriteBatch> fill, bool durably = false)
    {
        using var batch = new WriteBatch();
        fill(batch);
        Write(batch, durably);
    }

    public void Write(WriteBatch batch, bool durably = false)
    {
        lock (writing)
        {
            // A logged write that outlived an earlier unlogged one would leave a hole in the history.
            FlushBulk();
            Append(batch, durably ? Durably : null);
            if (durably)
            {
                blobs.ReviewGarbage();
            }
        }
    }

    /// <summary>
    /// For a write so large that it will soon be in a table anyway, and need not go through the log as well.
    /// A crash may take back the latest of these writes, but only whole, and only with all that came after them.
    /// </summary>
    public void WriteInBulk(WriteBatch batch, bool durably)
    {
        lock (writing)
        {
            Append(batch, Unlogged);
            hasUnflushedBulk = true;
            if (durably)
            {
                FlushBulk();
            }

            blobs.ReviewGarbage();
        }
    }

    /// <summary>Stores what can be made again, without the cost of logging it. A crash may lose it.</summary>
    public void Cache(byte[] key, ReadOnlySpan<byte> value) => database.Put(key.AsSpan(), value, writeOptions: Unlogged);

    public void Dispose() => database.Dispose();

    /// <summary>Records name PFTs by number, so the names are part of it. Their parameters are not.</summary>
    private static byte[] FingerprintOf(Settings settings) => Encoding.UTF8.GetBytes(
        $"{FormatVersion}\n{SettingsWriter.Canonical(settings, SettingScope.State)}"
        + BookkeepingParameters.In(settings.Bookkeeping.ParametersFile).Names);

    private void Append(WriteBatch batch, WriteOptions? options)
    {
        batch.Delete(Keys.Sequence(Sequence)).Put(Keys.Sequence(Sequence + 1), BitConverter.GetBytes(Sequence + 1));
        database.Write(batch, options);
        Sequence++;
    }

    private void FlushBulk()
    {
        if (hasUnflushedBulk)
        {
            database.Flush(AndWait);
            hasUnflushedBulk = false;
        }
    }

    /// <returns>What is wrong with the state; empty if nothing is.</returns>
    private string Check(Settings settings)
    {
        if (Live.Get(Keys.Of(Space.Fingerprint)) is not byte[] fingerprint
            || Live.Scan(Keys.Of(Space.Sequence)).ToArray() is not [var last])
        {
            return "is damaged (some of its writes are missing)";
        }

        Sequence = BitConverter.ToInt64(last.Value);
        return fingerprint.AsSpan().SequenceEqual(FingerprintOf(settings))
            ? ""
            : "was built for another box, other tiles, years, allometries or PFTs, or another release";
    }
}
