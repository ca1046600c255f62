using RocksDbSharp;

namespace StreamCarbon.Pipeline.State;

/// <summary>Reads the state, either as it is or as it was at a snapshot.</summary>
internal sealed class StateView(RocksDb database, Snapshot? snapshot = null) : IDisposable
{
    private readonly ReadOptions options = OptionsFor(snapshot);
    private int holders = 1;

    public byte[]? Get(byte[] key) => database.Get(key, readOptions: options);

    /// <summary>Reads a large value where RocksDB put it, without copying it into an array first.</summary>
    public T? Get<T>(byte[] key, Func<ReadOnlySpan<byte>, T> read)
        where T : class => database.Get(key, new Reader<T>(read), readOptions: options);

    public IEnumerable<(byte[] Key, byte[] Value)> Scan(byte[] prefix) => Walk(prefix, backward: false);

    public byte[]? LastKey(byte[] prefix) => Walk(prefix, backward: true).Select(entry => entry.Key).FirstOrDefault();

    /// <summary>Keeps the snapshot until one more <see cref="Dispose"/>.</summary>
    public StateView Share()
    {
        Interlocked.Increment(ref holders);
        return this;
    }

    public void Dispose()
    {
        if (Interlocked.Decrement(ref holders) == 0)
        {
            snapshot?.Dispose();
        }
    }

    private static ReadOptions OptionsFor(Snapshot? snapshot) =>
        snapshot is null ? new ReadOptions() : new ReadOptions().SetSnapshot(snapshot);

    private IEnumerable<(byte[] Key, byte[] Value)> Walk(byte[] prefix, bool backward)
    {
        ReadOptions bounded = OptionsFor(snapshot).SetIterateLowerBound(prefix).SetIterateUpperBound(Keys.After(prefix));
        try
        {
            using Iterator iterator = database.NewIterator(readOptions: bounded);
            _ = backward ? iterator.SeekToLast() : iterator.SeekToFirst();
            while (iterator.Valid())
            {
                yield return (iterator.Key(), iterator.Value());
                _ = backward ? iterator.Prev() : iterator.Next();
            }

            // A damaged block ends a scan just as the last key does. This call throws if that is what happened.
            Native.Instance.rocksdb_iter_get_error(iterator.Handle);
        }
        finally
        {
            // The iterator points into the bounds, which the options' finalizer frees.
            GC.KeepAlive(bounded);
        }
    }

    private sealed class Reader<T>(Func<ReadOnlySpan<byte>, T> read) : ISpanDeserializer<T>
    {
        public T Deserialize(ReadOnlySpan<byte> buffer) => read(buffer);
    }
}
