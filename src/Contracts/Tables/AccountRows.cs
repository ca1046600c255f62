namespace StreamCarbon.Contracts.Tables;

/// <summary>One cell of an account, in above-ground carbon. Gain is positive.</summary>
/// <param name="Dissimilarity">Null, like the flag beside it, if all references have the same covariates.</param>
public readonly record struct AccountCell(
    string Class,
    double AreaHa,
    double? OpeningMgcHa,
    double GainMgcHa,
    double LowerMgcHa,
    double UpperMgcHa,
    double? Dissimilarity,
    bool? InApplicability)
{
    public double SdMgcHa => SdOf(LowerMgcHa, UpperMgcHa);

    /// <summary>From the 5th and 95th percentiles (Araza et al. 2023, Eq. 4, which misprints the division as a product).</summary>
    public static double SdOf(double lower, double upper) => (upper - lower) / (2 * 1.645);
}

/// <summary>One class in one zone, in above-ground carbon. Gain is positive.</summary>
/// <param name="References">Of the class, in the whole project.</param>
public sealed record AccountRow(string Zone, string Class, int References)
{
    public required double AreaHa { get; init; }

    public required double NoOpeningHa { get; init; }

    /// <summary>Lacks a class at one end, so that its losses are neither conversion nor degradation.</summary>
    public required double UnattributedHa { get; init; }

    public required string? UnmappedClosingCodes { get; init; }

    public required double? OutsideHa { get; init; }

    /// <summary>Null if no cell has an opening stock.</summary>
    public required double? OpeningMgc { get; init; }

    public required double? OpeningSdMgc { get; init; }

    /// <summary>The net loss of the cells that lose, as a positive number.</summary>
    public required double EmissionMgc { get; init; }

    public required double SequestrationMgc { get; init; }

    /// <summary>Null, like degradation, if no cell has land cover at both ends.</summary>
    public required double? ConversionMgc { get; init; }

    public required double? DegradationMgc { get; init; }

    public required double OtherEmissionMgc { get; init; }

    public required double? NetGainSdMgc { get; init; }

    public double NetGainMgc => SequestrationMgc - EmissionMgc;

    public double? ClosingMgc => OpeningMgc + NetGainMgc;

    /// <summary>The variances add, as the paper's text has it. Its Table 4 subtracts them.</summary>
    public double? ClosingSdMgc => OpeningSdMgc is double opening && NetGainSdMgc is double gain ? double.Hypot(opening, gain) : null;
}
