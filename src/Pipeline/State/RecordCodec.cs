using StreamCarbon.Carbon.Disturbances;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Learning;

namespace StreamCarbon.Pipeline.State;

/// <summary>Records as the state keeps them. Equal records have equal bytes, which is how a duplicate is known.</summary>
internal static class RecordCodec
{
    public static byte[] Encode(BiomassObservation sample) => BinaryArrays.ToBytes(writer =>
    {
        writer.Write((byte)sample.Instrument);
        writer.Write(sample.Place.Lon);
        writer.Write(sample.Place.Lat);
        writer.Write(sample.AgbMgHa);
        writer.WriteOptional(sample.AgbSdMgHa);
        writer.WriteOptional(sample.TreeCoverPct);
        writer.Write(sample.Track ?? "");
    });

    public static BiomassObservation DecodeSample(byte[] bytes, int year) => BinaryArrays.FromBytes(bytes, reader => new BiomassObservation(
        year,
        (Instrument)reader.ReadByte(),
        new Vertex(reader.ReadDouble(), reader.ReadDouble()),
        reader.ReadDouble(),
        reader.ReadOptional())
    {
        TreeCoverPct = reader.ReadOptional(),
        Track = reader.ReadString() is { Length: > 0 } track ? track : null,
    });

    public static byte[] Encode(Patch patch) => BinaryArrays.ToBytes(writer =>
    {
        writer.Write((byte)patch.Kind);
        writer.Write(patch is ShapePatch);
        if (patch is ShapePatch shaped)
        {
            writer.WriteList(shaped.Shape.Rings, writer.WriteArray);
            writer.Write(shaped.Share);
        }
        else if (patch is SubcellPatch small)
        {
            writer.Write(small.Subcell.Row);
            writer.Write(small.Subcell.Column);
            writer.Write(small.AreaHa);
        }
    });

    public static Patch DecodePatch(byte[] bytes) => BinaryArrays.FromBytes<Patch>(bytes, reader =>
    {
        var kind = (DisturbanceKind)reader.ReadByte();
        return reader.ReadBoolean()
            ? new ShapePatch(kind, new Shape(reader.ReadList(reader.ReadArray<Vertex>)), reader.ReadDouble())
            : new SubcellPatch(kind, new Cell(reader.ReadInt32(), reader.ReadInt32()), reader.ReadDouble());
    });
}
