using StreamCarbon.Learning;

namespace StreamCarbon.Pipeline.State;

/// <summary>A list of items as one value of the state. An empty list is no value.</summary>
internal static class StoredList
{
    public static T[] Decode<T>(byte[] bytes, Func<BinaryReader, T> read) =>
        BinaryArrays.FromBytes(bytes, reader => reader.ReadList(() => read(reader)));

    public static byte[]? Encode<T>(T[] items, Action<T, BinaryWriter> write) =>
        items.Length == 0 ? null : BinaryArrays.ToBytes(writer => writer.WriteList(items, item => write(item, writer)));
}
