namespace StreamCarbon.Contracts.Allometries;

/// <summary>The coefficients for one kind of vegetation. <c>allometries.toml</c> gives their equations.</summary>
/// <param name="Roots">Empty if it has no rule for them.</param>
public sealed record Allometry(string Name, string Source, Curve? Height, Curve? Radar, GediModel? Gedi, RootRule[] Roots, double MaxMgHa);

/// <param name="WoodDensityGCm3">The density that the curve was fitted for, if it scales with density.</param>
public sealed record Curve(double A, double B, bool IsExponential, double? WoodDensityGCm3);

/// <param name="Terms">Record fields such as <c>rh98_m</c>, with their weights.</param>
public sealed record GediModel(double Correction, double Intercept, double OffsetM, (string Field, double Weight)[] Terms);

public sealed record RootRule(double BelowMgHa, double Ratio, double PlusMgHa);
