namespace StreamCarbon.Sinks.Commits;

/// <summary>The books, as a commit gives them.</summary>
/// <param name="Cells">Of the bookkeeping grid.</param>
/// <param name="CellsWithoutPft">Have data, and are left out.</param>
/// <param name="FirstWithoutPft">One of those, as a message names it.</param>
/// <param name="CappedHa">Over all years, with the spin-up.</param>
public sealed record BookkeepingStatus(
    int Cells, int CellsWithLandUse, int CellsStartingLate, int CellsWithoutPft, string? FirstWithoutPft, double CappedHa,
    double CappedHarvestMgc)
{
    public static BookkeepingStatus None { get; } = new(0, 0, 0, 0, null, 0, 0);

    /// <summary>Of the settings' climate layers, those that no observed cell has.</summary>
    public IReadOnlyList<string> MissingLayers { get; init; } = [];

    public static BookkeepingStatus Sum(BookkeepingStatus one, BookkeepingStatus other) => new(
        one.Cells + other.Cells,
        one.CellsWithLandUse + other.CellsWithLandUse,
        one.CellsStartingLate + other.CellsStartingLate,
        one.CellsWithoutPft + other.CellsWithoutPft,
        one.FirstWithoutPft ?? other.FirstWithoutPft,
        one.CappedHa + other.CappedHa,
        one.CappedHarvestMgc + other.CappedHarvestMgc);
}
