using StreamCarbon.Carbon.Fluxes;
using StreamCarbon.Learning;

namespace StreamCarbon.Carbon.Biomass;

/// <summary>What a year's covariates say of one cell of a tile. NaN is unknown.</summary>
/// <param name="DegradedShare">Of the cell's area, if degradation is predicted for the year.</param>
public readonly record struct MappedCell(
    int Index,
    double AgbMgHa,
    ForestCover Cover,
    bool IsGapFilled,
    float Biome,
    float GrowthRegion,
    float DegradedShare);

/// <summary>The mapped cells of a tile in one year, in order.</summary>
/// <param name="Departures">Of each cell's replicates in turn, in Mg/ha. Empty if the model has none.</param>
public sealed record MappedYear(MappedCell[] Cells, Half[] Departures)
{
    public static MappedYear None { get; } = new([], []);

    public static MappedYear Read(BinaryReader reader) => new(reader.ReadArray<MappedCell>(), reader.ReadArray<Half>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(Cells);
        writer.WriteArray(Departures);
    }

    public ReadOnlySpan<Half> DeparturesOf(int position) =>
        Departures.AsSpan(position * (Departures.Length / Cells.Length), Departures.Length / Cells.Length);
}
