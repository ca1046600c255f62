using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Fluxes;

/// <summary>How a cell's carbon is divided between forest and other vegetation.</summary>
/// <param name="Fraction">The share of the cell's area that is forest.</param>
/// <param name="DensityRatio">Carbon density in the forest over that outside it.</param>
public readonly record struct ForestCover(double Fraction, double DensityRatio, bool IsKnown = true)
{
    /// <summary>The share of the cell's carbon that is in forest.</summary>
    public double ForestShare => Fraction * ForestMgcHa(1);

    /// <summary>From a cell's layers, where NaN is missing. A cell with no fraction counts as forest of one density.</summary>
    public static ForestCover Of(double fraction, double densityRatio) =>
        double.IsNaN(fraction)
            ? new ForestCover(1, 1, IsKnown: false)
            : new ForestCover(fraction, double.IsNaN(densityRatio) ? 1 : densityRatio);

    /// <summary>Xu et al. 2021, Eq. 10, restated for densities so that the two parts add up to the cell's carbon.</summary>
    internal double NonForestMgcHa(double cellMgcHa) => cellMgcHa / ((Fraction * DensityRatio) + (1 - Fraction));

    internal double ForestMgcHa(double cellMgcHa) => DensityRatio * NonForestMgcHa(cellMgcHa);

    internal double BurnedForestHa(DisturbedArea area) => area.BurnedForestHa + (area.BurnedUnknownHa * Fraction);

    internal double BurnedNonForestHa(DisturbedArea area) => area.BurnedNonForestHa + (area.BurnedUnknownHa * (1 - Fraction));
}
