namespace StreamCarbon.Contracts.Configuration;

/// <summary>The numbers are stored in models.</summary>
public enum WoodyBiomass
{
    /// <summary>With stumps and roots.</summary>
    Total = 0,
    AboveStump = 1,
}

public enum NdviCoefficients
{
    /// <summary>Fitted once the inventory allows it, and published until then.</summary>
    Auto,
    Published,
    Fit,
}

public sealed record NdviSettings
{
    public WoodyBiomass Biomass { get; init; }

    public NdviCoefficients Coefficients { get; init; }

    public int MeanYears { get; init; } = 5;

    public int MinProvinces { get; init; } = 10;

    public double MaxMgHa { get; init; } = 1000;

    public double CarbonFraction { get; init; } = 0.5;
}
