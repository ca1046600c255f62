using StreamCarbon.Carbon.Fluxes;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Learning;

namespace StreamCarbon.Carbon.Biomass;

/// <summary>What a year's covariates say of one cell. NaN is unknown.</summary>
/// <param name="IncludesRoots">Whether <paramref name="AgbMgHa"/> is in truth the total biomass.</param>
/// <param name="ResidualSdMgHa">If the model gives each cell its own.</param>
/// <param name="DegradedShare">Of the cell's area, if degradation is predicted for the year.</param>
public readonly record struct MappedCell(
    double AgbMgHa,
    ForestCover Cover,
    bool IsGapFilled,
    float Biome,
    float GrowthRegion,
    float DegradedShare,
    bool? InApplicability = null,
    bool IncludesRoots = false,
    float ResidualSdMgHa = float.NaN);

/// <summary>The mapped cells of a tile in one year. An array is empty if the project has nothing to put in it.</summary>
/// <param name="Cells">Their places in the tile, in order.</param>
/// <param name="Departures">Of each cell's replicates in turn, in Mg/ha.</param>
/// <param name="Layers">The values of each of <see cref="KeptLayers"/>.</param>
public sealed record MappedYear(
    int[] Cells, double[] AgbMgHa, Half[] Departures, bool[] IsGapFilled, bool[] InApplicability, float[] DegradedShares, double[][] Layers)
{
    public static MappedYear None { get; } = new([], [], [], [], [], [], []);

    public bool IncludesRoots { get; init; }

    public float[] ResidualSdsMgHa { get; init; } = [];

    /// <summary>Cells that have the covariates, and for which the model has no value.</summary>
    public int Undefined { get; init; }

    /// <summary>Those that the ledger needs.</summary>
    internal static string[] KeptLayers { get; } =
        [KnownLayers.ForestFraction, KnownLayers.ForestDensityRatio, KnownLayers.Biome, KnownLayers.GrowthRegion];

    public static MappedYear Read(BinaryReader reader) => new(
        reader.ReadArray<int>(),
        reader.ReadArray<double>(),
        reader.ReadArray<Half>(),
        reader.ReadArray<bool>(),
        reader.ReadArray<bool>(),
        reader.ReadArray<float>(),
        reader.ReadList(reader.ReadArray<double>))
    {
        IncludesRoots = reader.ReadBoolean(),
        ResidualSdsMgHa = reader.ReadArray<float>(),
    };

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(Cells);
        writer.WriteArray(AgbMgHa);
        writer.WriteArray(Departures);
        writer.WriteArray(IsGapFilled);
        writer.WriteArray(InApplicability);
        writer.WriteArray(DegradedShares);
        writer.WriteList(Layers, writer.WriteArray);
        writer.Write(IncludesRoots);
        writer.WriteArray(ResidualSdsMgHa);
    }

    public MappedCell CellAt(int position)
    {
        double Kept(int layer) => Layers[layer].Length > 0 ? Layers[layer][position] : double.NaN;
        return new MappedCell(
            AgbMgHa[position],
            ForestCover.Of(fraction: Kept(0), densityRatio: Kept(1)),
            IsGapFilled.Length > 0 && IsGapFilled[position],
            Biome: (float)Kept(2),
            GrowthRegion: (float)Kept(3),
            DegradedShares.Length > 0 ? DegradedShares[position] : float.NaN,
            InApplicability.Length > 0 ? InApplicability[position] : null,
            IncludesRoots,
            ResidualSdsMgHa.Length > 0 ? ResidualSdsMgHa[position] : float.NaN);
    }

    public ReadOnlySpan<Half> DeparturesAt(int position)
    {
        int replicates = Departures.Length / Cells.Length;
        return Departures.AsSpan(position * replicates, replicates);
    }
}
