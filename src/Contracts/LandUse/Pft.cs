namespace StreamCarbon.Contracts.LandUse;

/// <summary>A plant functional type, with what it becomes under each cover. Arrays of covers run by <see cref="LandCover"/>.</summary>
/// <param name="IsWoody">Whether its primary and secondary land holds the carbon that a biomass map sees.</param>
/// <param name="VegetationYears">Like the other times, of the linear model: the time to grow back, or to be gone.</param>
/// <param name="ProductShares">Of what is felled and not left as slash, by product.</param>
public sealed record Pft(
    string Name,
    bool IsWoody,
    double[] VegetationMgcHa,
    double[] SoilMgcHa,
    double[] VegetationYears,
    double SoilYears,
    double SlashShare,
    double SlashYears,
    double[] ProductShares);
