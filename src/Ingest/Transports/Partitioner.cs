using System.Buffers.Binary;

namespace StreamCarbon.Ingest.Transports;

/// <summary>The partition that Kafka's Java clients, and librdkafka's <c>murmur2_random</c>, choose for a key.</summary>
internal static class Partitioner
{
    private const uint Seed = 0x9747B28C;
    private const uint Multiplier = 0x5BD1E995;

    public static int PartitionOf(ReadOnlySpan<byte> key, int partitions) => (Murmur2(key) & int.MaxValue) % partitions;

    /// <summary>Appleby's MurmurHash2, with Kafka's seed.</summary>
    public static int Murmur2(ReadOnlySpan<byte> key)
    {
        uint hash = Seed ^ (uint)key.Length;
        for (; key.Length >= sizeof(uint); key = key[sizeof(uint)..])
        {
            uint word = BinaryPrimitives.ReadUInt32LittleEndian(key) * Multiplier;
            hash = (hash * Multiplier) ^ ((word ^ (word >> 24)) * Multiplier);
        }

        for (int index = 0; index < key.Length; index++)
        {
            hash ^= (uint)key[index] << (8 * index);
        }

        hash *= key.IsEmpty ? 1 : Multiplier;
        hash = (hash ^ (hash >> 13)) * Multiplier;
        return (int)(hash ^ (hash >> 15));
    }
}
