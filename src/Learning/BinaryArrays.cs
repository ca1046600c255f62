using System.Runtime.InteropServices;

namespace StreamCarbon.Learning;

/// <summary>Stores an array of plain values as its length and its little-endian bytes.</summary>
public static class BinaryArrays
{
    public static void WriteArray<T>(this BinaryWriter writer, T[] values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    public static T[] ReadArray<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var values = new T[reader.ReadInt32()];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> writeItem)
    {
        writer.Write(items.Count);
        foreach (T item in items)
        {
            writeItem(item);
        }
    }

    public static T[] ReadList<T>(this BinaryReader reader, Func<T> readItem)
    {
        var items = new T[reader.ReadInt32()];
        for (int index = 0; index < items.Length; index++)
        {
            items[index] = readItem();
        }

        return items;
    }

    public static void WriteOptional(this BinaryWriter writer, double? value) => writer.Write(value ?? double.NaN);

    public static double? ReadOptional(this BinaryReader reader) =>
        reader.ReadDouble() is var value && double.IsNaN(value) ? null : value;

    public static void WriteIfPresent<T>(this BinaryWriter writer, T? item, Action<T> write)
        where T : class => writer.WriteList<T>(item is null ? [] : [item], write);

    public static T? ReadIfPresent<T>(this BinaryReader reader, Func<BinaryReader, T> read)
        where T : class => reader.ReadList(() => read(reader)).SingleOrDefault();

    public static byte[] ToBytes(Action<BinaryWriter> write)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        write(writer);
        return stream.ToArray();
    }

    public static T FromBytes<T>(byte[] bytes, Func<BinaryReader, T> read)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        return read(reader);
    }
}
