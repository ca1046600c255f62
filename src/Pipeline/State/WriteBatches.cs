using RocksDbSharp;

namespace StreamCarbon.Pipeline.State;

internal static class WriteBatches
{
    /// <param name="value">Null deletes the key.</param>
    public static void Set(this WriteBatch batch, byte[] key, byte[]? value) =>
        _ = value is null ? batch.Delete(key) : batch.Put(key, value);

    /// <param name="end">Exclusive.</param>
    public static void DeleteRange(this WriteBatch batch, byte[] start, byte[] end) =>
        batch.DeleteRange(start, (ulong)start.Length, end, (ulong)end.Length);
}
