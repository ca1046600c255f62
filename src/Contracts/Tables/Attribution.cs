namespace StreamCarbon.Contracts.Tables;

/// <summary>What is booked for a place in a year. All of it adds up over cells. Toward the atmosphere is positive.</summary>
public enum Entry
{
    AreaHa,

    /// <summary>Has a stock in some year.</summary>
    MappedHa,

    /// <summary>That area, if the year is an observation.</summary>
    ObservedHa,

    ClearedHa,
    HarvestedHa,
    AbandonedHa,
    CappedHa,
    CappedHarvestMgc,
    InterpolatedHa,
    DefaultMgc,
    FixedMgc,

    /// <summary>The land-use flux of the transient run under the uniform threshold.</summary>
    UniformMgc,

    PercentileMgc,
    UniformEnvironmentMgc,
    PercentileEnvironmentMgc,
    ObservedMgc,
    AssimilatedMgc,
    FixedWoodyMgc,

    /// <summary>The legacy of land use up to the first observation.</summary>
    EarlyLegacyMgc,

    /// <summary>The first of four, by <see cref="LandUse.LandHistory"/>.</summary>
    ImmediateMgc,

    /// <summary>The first of four.</summary>
    LegacyMgc = ImmediateMgc + 4,

    /// <summary>The first of a pair for each climate layer: the area that has a value, and the values times their areas.</summary>
    ClimateHa = LegacyMgc + 4,
}

/// <summary>The entries of a cell or a zone in one year.</summary>
/// <param name="Values">By <see cref="Entry"/>. NaN is unknown.</param>
public readonly record struct Attribution(double[] Values)
{
    public double? this[Entry entry]
    {
        get => Values[(int)entry] is var value && double.IsNaN(value) ? null : value;
        set => Values[(int)entry] = value ?? double.NaN;
    }

    /// <summary>The mean of the two threshold variants, like every result of the transient run.</summary>
    public double? LandUseMgc => (this[Entry.UniformMgc] + this[Entry.PercentileMgc]) / 2;

    public double? EnvironmentMgc => (this[Entry.UniformEnvironmentMgc] + this[Entry.PercentileEnvironmentMgc]) / 2;

    public double? BiasMgc => this[Entry.ObservedMgc] - this[Entry.AssimilatedMgc];

    public static Attribution Unknown(int climateLayers)
    {
        double[] values = new double[(int)Entry.ClimateHa + (2 * climateLayers)];
        Array.Fill(values, double.NaN);
        return new Attribution(values);
    }

    /// <summary>The mean of a climate layer.</summary>
    public double? Climate(int layer) =>
        this[Entry.ClimateHa + (2 * layer)] is > 0 and double areaHa ? this[Entry.ClimateHa + (2 * layer) + 1] / areaHa : null;

    /// <summary>An entry of a sum is unknown only if it is unknown in every part.</summary>
    public void Add(Attribution part, double share = 1)
    {
        for (int entry = 0; entry < Values.Length; entry++)
        {
            if (!double.IsNaN(part.Values[entry]))
            {
                Values[entry] = (double.IsNaN(Values[entry]) ? 0 : Values[entry]) + (share * part.Values[entry]);
            }
        }
    }
}

public sealed record ZoneAttribution(string Zone, Attribution Attribution);

/// <summary>A row of a table that has zones and cells. A zone has no id or centre, and a cell has no name.</summary>
public sealed record ZoneOrCell(string? Zone, long? CellId = null, double? Lat = null, double? Lon = null);

/// <summary>The mean and the sample SD of a yearly flux.</summary>
public sealed record Variability(double MeanMgc, double SdMgc)
{
    /// <summary>Interannual variability as Bultan et al. (2022) give it.</summary>
    public double? Cv => MeanMgc == 0 ? null : SdMgc / Math.Abs(MeanMgc);
}

public sealed record AttributionSummary(
    ZoneOrCell Place, int ObservedYears, double? TrendAgreementPct, double? MeanBiasMgc, Variability? LandUse, Variability? Environment);

public sealed record ClimateCorrelation(ZoneOrCell Place, string Layer, int Years, double? Spearman);
