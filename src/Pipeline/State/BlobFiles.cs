using System.Globalization;
using RocksDbSharp;

namespace StreamCarbon.Pipeline.State;

/// <summary>Keeps large values, such as sheets and predictions, out of RocksDB's tables, so that compaction does not copy them.</summary>
/// <remarks>
/// RocksDB's own collection of garbage copies the oldest blobs at every compaction, whether any are dead or not. That would make
/// a rebuild quadratic, so it is switched on only while there is much to gain.
/// </remarks>
internal sealed class BlobFiles(RocksDb database)
{
    private const int SmallestBytes = 4 << 10;
    private const double GarbageShare = 0.3;

    private bool isCollecting;

    public static void Enable(DbOptions options)
    {
        Native.Instance.rocksdb_options_set_enable_blob_files(options.Handle, 1);
        Native.Instance.rocksdb_options_set_min_blob_size(options.Handle, SmallestBytes);
        Native.Instance.rocksdb_options_set_blob_gc_force_threshold(options.Handle, GarbageShare);
    }

    public void ReviewGarbage()
    {
        bool isWorthIt = Size("rocksdb.live-blob-file-garbage-size") > GarbageShare * Size("rocksdb.live-blob-file-size");
        if (isWorthIt != isCollecting)
        {
            database.SetOptions([new("enable_blob_garbage_collection", isWorthIt ? "true" : "false")]);
            isCollecting = isWorthIt;
        }
    }

    private long Size(string property) => long.Parse(database.GetProperty(property), CultureInfo.InvariantCulture);
}
