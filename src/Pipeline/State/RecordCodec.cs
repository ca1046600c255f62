using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using StreamCarbon.Carbon.Disturbances;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.LandUse;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Pipeline.State;

/// <summary>Records as the state keeps them. Equal records have equal bytes, which is how a duplicate is known.</summary>
internal static class RecordCodec
{
    /// <summary>The optional parts that follow a sample's biomass, in this order.</summary>
    [Flags]
    private enum Parts : byte
    {
        None = 0,
        Sd = 1,
        Cover = 2,
        Track = 4,

        /// <summary>A plot has no track, so its site takes that place.</summary>
        Site = 8,
    }

    public static void Encode(BiomassObservation sample, ArrayBufferWriter<byte> writer)
    {
        writer.Pack((byte)sample.Instrument);
        writer.Pack(
            (sample.AgbSdMgHa is null ? Parts.None : Parts.Sd)
            | (sample.TreeCoverPct is null ? Parts.None : Parts.Cover)
            | (sample.Track is null ? Parts.None : Parts.Track)
            | (sample.Site is null ? Parts.None : Parts.Site));
        writer.Pack(sample.Place);
        writer.Pack(sample.AgbMgHa);
        PackIfKnown(sample.AgbSdMgHa, writer);
        PackIfKnown(sample.TreeCoverPct, writer);
        if ((sample.Track ?? sample.Site) is string name)
        {
            Encoding.UTF8.GetBytes(name, writer);
        }
    }

    public static BiomassObservation DecodeSample(ReadOnlySpan<byte> bytes, int year)
    {
        var reader = new Unpacker(bytes);
        var instrument = (Instrument)reader.Read<byte>();
        Parts parts = reader.Read<Parts>();
        return new BiomassObservation(
            year, instrument, reader.Read<Vertex>(), reader.Read<double>(), parts.HasFlag(Parts.Sd) ? reader.Read<double>() : null)
        {
            TreeCoverPct = parts.HasFlag(Parts.Cover) ? reader.Read<double>() : null,
            Track = parts.HasFlag(Parts.Track) ? Encoding.UTF8.GetString(bytes[reader.Position..]) : null,
            Site = parts.HasFlag(Parts.Site) ? Encoding.UTF8.GetString(bytes[reader.Position..]) : null,
        };
    }

    public static Vertex PlaceOfSample(ReadOnlySpan<byte> bytes) => MemoryMarshal.Read<Vertex>(bytes[(sizeof(byte) + sizeof(Parts))..]);

    public static void Encode(Patch patch, ArrayBufferWriter<byte> writer)
    {
        writer.Pack((byte)patch.Kind);
        writer.Pack(patch is ShapePatch);
        if (patch is ShapePatch shaped)
        {
            writer.Pack(shaped.Share);
            foreach (Vertex[] ring in shaped.Shape.Rings)
            {
                writer.PackPiece(MemoryMarshal.AsBytes(ring.AsSpan()));
            }
        }
        else if (patch is SubcellPatch small)
        {
            writer.Pack(small.Subcell);
            writer.Pack(small.AreaHa);
        }
    }

    public static Patch DecodePatch(ReadOnlySpan<byte> bytes)
    {
        var reader = new Unpacker(bytes);
        var kind = (DisturbanceKind)reader.Read<byte>();
        if (!reader.Read<bool>())
        {
            return new SubcellPatch(kind, reader.Read<Cell>(), reader.Read<double>());
        }

        double share = reader.Read<double>();
        List<Vertex[]> rings = [];
        while (reader.HasMore)
        {
            rings.Add(MemoryMarshal.Cast<byte, Vertex>(reader.Piece()).ToArray());
        }

        return new ShapePatch(kind, new Shape(rings), share);
    }

    public static void Encode(LandUseRecord land, ArrayBufferWriter<byte> writer)
    {
        writer.Pack(land.Year);
        writer.Pack(land.Place);
        writer.Pack(land.IsInShares);
        writer.Pack((byte)land.Covers.Length);
        Array.ForEach(land.Covers, writer.Pack);
        writer.Pack(land.Pfts.Length);
        foreach (PftShare pft in land.Pfts)
        {
            writer.Pack(pft.Pft);
            writer.Pack(pft.Share);
        }

        foreach (Transition transition in land.Transitions)
        {
            writer.Pack((byte)transition.From);
            writer.Pack((byte)transition.To);
            writer.Pack(transition.AreaHa);
            writer.Pack(transition.FelledMgc);
            writer.Pack(transition.Pft);
        }
    }

    public static LandUseRecord DecodeLandUse(ReadOnlySpan<byte> bytes)
    {
        var reader = new Unpacker(bytes);
        (int year, Vertex place, bool isInShares) = (reader.Read<int>(), reader.Read<Vertex>(), reader.Read<bool>());
        double[] covers = reader.Read<byte>() is > 0 and byte count ? new double[count] : [];
        for (int cover = 0; cover < covers.Length; cover++)
        {
            covers[cover] = reader.Read<double>();
        }

        PftShare[] pfts = reader.Read<int>() is > 0 and int shares ? new PftShare[shares] : [];
        for (int pft = 0; pft < pfts.Length; pft++)
        {
            pfts[pft] = new PftShare(reader.Read<int>(), reader.Read<double>());
        }

        List<Transition> transitions = [];
        while (reader.HasMore)
        {
            (var from, var to) = ((LandSource)reader.Read<byte>(), (LandTarget)reader.Read<byte>());
            transitions.Add(new Transition(from, to, reader.Read<double>(), reader.Read<double>(), reader.Read<int>()));
        }

        return new LandUseRecord(year, place) { IsInShares = isInShares, Covers = covers, Pfts = pfts, Transitions = [.. transitions] };
    }

    private static void PackIfKnown(double? value, ArrayBufferWriter<byte> writer)
    {
        if (value is double known)
        {
            writer.Pack(known);
        }
    }
}
