using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Learning;

namespace StreamCarbon.Pipeline.State;

/// <summary>An inventory record as the state keeps it. Equal records have equal bytes.</summary>
internal static class InventoryCodec
{
    public static byte[] Encode(InventoryRecord record) => BinaryArrays.ToBytes(writer =>
    {
        writer.Write(record.Province);
        writer.WriteList(record.Shape?.Rings ?? [], writer.WriteArray);
        writer.Write(record.Group);
        Array.ForEach([record.ForestAreaHa, record.TotalMgHa, record.AboveStumpMgHa], writer.WriteOptional);
        writer.WriteIfPresent(record.Volumes, wood =>
        {
            Array.ForEach([wood.ConiferM3, wood.BroadleafM3, wood.ConiferMgM3, wood.BroadleafMgM3], writer.Write);
            Array.ForEach([wood.RootMgM3, wood.ConiferShare], writer.WriteOptional);
        });
    });

    public static InventoryRecord Decode(ReadOnlySpan<byte> bytes, int year) => BinaryArrays.FromBytes(bytes.ToArray(), reader =>
        new InventoryRecord(year, reader.ReadString(), reader.ReadList(reader.ReadArray<Vertex>) is [_, ..] rings ? new Shape(rings) : null)
        {
            Group = reader.ReadString(),
            ForestAreaHa = reader.ReadOptional(),
            TotalMgHa = reader.ReadOptional(),
            AboveStumpMgHa = reader.ReadOptional(),
            Volumes = reader.ReadIfPresent(_ => new WoodVolumes(
                reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadOptional(),
                reader.ReadOptional())),
        });
}
