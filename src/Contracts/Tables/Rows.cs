using System.Runtime.CompilerServices;
using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Contracts.Tables;

/// <summary>A row of a cell table: the cell, and what is known of it in one year.</summary>
public sealed class CellRow<T>(Grid grid, Cell cell, T value = default)
    where T : struct
{
    private T value = value;

    public long CellId { get; } = grid.IdOf(cell);

    public double Lat { get; } = grid.CentreLat(cell.Row);

    public double Lon { get; } = grid.CentreLon(cell.Column);

    /// <summary>By reference, since it is read once for every column, and one row serves year after year.</summary>
    public ref T Value => ref value;
}

/// <summary>The biomass observed in a cell.</summary>
public readonly record struct Sample(int Plots, int Footprints, double AgbMgHa, double? AgbSeMgHa, bool TrainsModel)
{
    /// <summary>Null if no footprint that counts names its track.</summary>
    public int? Tracks { get; init; }

    /// <summary>What the footprints' mean was multiplied by. Null if tree cover is not known.</summary>
    public double? CoverRatio { get; init; }

    /// <summary>The radar footprints' mean is above what radar can measure.</summary>
    public bool RadarSaturated { get; init; }
}

/// <summary>Areas disturbed in a cell, after overlaps are removed.</summary>
/// <param name="BurnedUnknownHa">Burned with no cover stated.</param>
/// <param name="CappedHa">Reported, but left out because a subcell or the cell had no more area.</param>
public readonly record struct DisturbedArea(
    double ClearedHa,
    double BurnedForestHa,
    double BurnedNonForestHa,
    double BurnedUnknownHa,
    double DegradedHa,
    double CappedHa)
{
    public double BurnedHa => BurnedForestHa + BurnedNonForestHa + BurnedUnknownHa;

    public double DisturbedHa => ClearedHa + BurnedHa + DegradedHa;

    public static DisturbedArea operator +(DisturbedArea left, DisturbedArea right) => new(
        left.ClearedHa + right.ClearedHa,
        left.BurnedForestHa + right.BurnedForestHa,
        left.BurnedNonForestHa + right.BurnedNonForestHa,
        left.BurnedUnknownHa + right.BurnedUnknownHa,
        left.DegradedHa + right.DegradedHa,
        left.CappedHa + right.CappedHa);
}

public enum Basis
{
    /// <summary>Predicted from the year's covariates.</summary>
    Mapped,

    /// <summary>The previous stock less this year's emissions.</summary>
    Carried,
}

/// <summary>The live biomass and carbon of a cell at the end of a year.</summary>
public readonly record struct Stock(
    double AreaHa,
    double AgbMgHa,
    double BgbMgHa,
    double CarbonMgcHa,
    Basis Basis,
    string ModelId,
    bool IsGapFilled = false,
    bool? InApplicability = null)
{
    public double CarbonMgc => CarbonMgcHa * AreaHa;
}

public readonly record struct StockRow(Stock Stock, Spread? AgbSpread, Spread? CarbonSpread);

/// <summary>Carbon committed to the atmosphere by disturbance.</summary>
public readonly record struct Emission(double ClearingMgc, double FireForestMgc, double FireNonForestMgc, double DegradationMgc)
{
    public double TotalMgc => ClearingMgc + FireForestMgc + FireNonForestMgc + DegradationMgc;

    public double ForestMgc => ClearingMgc + FireForestMgc + DegradationMgc;

    public static Emission operator *(Emission emission, double factor) => new(
        emission.ClearingMgc * factor,
        emission.FireForestMgc * factor,
        emission.FireNonForestMgc * factor,
        emission.DegradationMgc * factor);
}

/// <summary>A cell's exchange with the atmosphere over a year. Toward the atmosphere is positive.</summary>
/// <param name="AfterCarried">A mapped year after carried ones, whose net flux takes their whole correction.</param>
/// <param name="ExtendedDegradedHa">Degradation that was predicted and not observed. Null if none was predicted.</param>
public readonly record struct Flux(Emission Emission, double NetMgc, Basis Basis, bool AfterCarried, double? ExtendedDegradedHa)
{
    public double? RemovalMgc => Basis == Basis.Mapped ? NetMgc - Emission.TotalMgc : null;
}

public readonly struct FluxRow(in Flux flux, in FluxSpreads? spreads)
{
    private readonly FluxSpreads spreads = spreads.GetValueOrDefault();
    private readonly bool hasSpreads = spreads.HasValue;

    public Flux Flux { get; } = flux;

    public Spread? SpreadOf(Measure measure) =>
        hasSpreads && (measure != Measure.Removal || Flux.Basis == Basis.Mapped) ? spreads[(int)measure] : null;
}

/// <summary>By <see cref="Measure"/>, for those that a cell's fluxes have a column for.</summary>
[InlineArray((int)Measure.Net + 1)]
public struct FluxSpreads
{
    private Spread first;
}

public sealed record Reject(string Topic, int Partition, long Offset, string Reason, string? Payload);
