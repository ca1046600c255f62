using System.Runtime.InteropServices;
using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Disturbances;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Learning;

namespace StreamCarbon.Pipeline.State;

/// <param name="Index">The cell's place in the tile.</param>
internal readonly record struct SampledCell(int Index, Sample Sample);

/// <summary>What the catalog says of a <see cref="CovariateSheet"/>, so that it need not be read.</summary>
/// <param name="Digest">Changes whenever the sheet does.</param>
internal sealed record SheetSummary(byte[] Digest, string[] Layers)
{
    public static SheetSummary FromBytes(byte[] bytes) =>
        BinaryArrays.FromBytes(bytes, reader => new SheetSummary(reader.ReadArray<byte>(), reader.ReadList(reader.ReadString)));

    public byte[] ToBytes() => BinaryArrays.ToBytes(writer =>
    {
        writer.WriteArray(Digest);
        writer.WriteList(Layers, writer.Write);
    });
}

/// <summary>Reads one tile's state, on one thread.</summary>
internal sealed class TileState(StateView view, Region region, Tile tile)
{
    private (Layer Layer, double[] Values)[]? staticPlanes;

    public Tile Tile => tile;

    public static byte[]? Encode<T>(T[] values)
        where T : unmanaged => values.Length == 0 ? null : MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    public static T[] Decode<T>(byte[]? bytes)
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(bytes.AsSpan()).ToArray();

    public IEnumerable<int> SampledYears() =>
        view.Scan(Keys.Of(Space.Samples, tile.Row, tile.Column)).Select(entry => Keys.NumberAt(entry.Key, 2));

    public SampledCell[] Samples(int year) => Decode<SampledCell>(view.Get(Keys.Of(Space.Samples, tile, year)));

    public DisturbedCell[] Disturbance(int year) => Decode<DisturbedCell>(view.Get(Keys.Of(Space.Disturbance, tile, year)));

    /// <returns>Empty if the year has no covariates.</returns>
    public byte[] CovariateDigest(int year) =>
        view.Get(Keys.Catalog(new Unit(Subject.Covariates, tile, year))) is byte[] summary ? SheetSummary.FromBytes(summary).Digest : [];

    /// <summary>The static layers with those of the year.</summary>
    public Covariates Covariates(int year) =>
        new(region.CellsPerTile, (staticPlanes ??= Planes(Unit.Static)).Concat(Planes(year)).ToDictionary());

    /// <summary>Whether the year's sheet has the layer, or once had it.</summary>
    public bool EverHad(string layer, int year) => Sheet(year).Any(plane => plane.Layer == layer);

    private (Layer Layer, double[] Values)[] Planes(int year) =>
    [
        .. from plane in Sheet(year)
           where plane.Values is not null
           select (new Layer(plane.Layer, IsAnnual: year != Unit.Static), plane.Values),
    ];

    private (string Layer, double[]? Values)[] Sheet(int year) =>
        view.Get(Keys.Of(Space.Sheet, tile, year), packed => CovariateSheet.UnpackPlanes(packed, region.CellsPerTile)) ?? [];
}
