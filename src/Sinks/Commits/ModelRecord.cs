using StreamCarbon.Contracts.Configuration;

namespace StreamCarbon.Sinks.Commits;

/// <summary>Why a model was trained.</summary>
public enum RetrainReason
{
    /// <summary>There was none.</summary>
    First,

    /// <summary><c>run --retrain</c>, or a replay.</summary>
    Requested,
    SettingsChanged,
    LayersChanged,
    ChangedShare,
    Drift,
    Age,
}

/// <summary>What a replay needs in order to train a model again.</summary>
public interface IPedigree
{
    /// <summary>The hash of the settings that it was trained under.</summary>
    string Settings { get; }

    /// <summary>It learned from the records that were live at these offsets.</summary>
    IReadOnlyList<PartitionOffset> Offsets { get; }
}

/// <summary>A model's pedigree, as a commit gives it. The model itself is in the history, under its id.</summary>
public sealed record ModelRecord : IPedigree
{
    public required string Id { get; init; }

    public required ModelKind Kind { get; init; }

    public required RetrainReason Reason { get; init; }

    public required DateTimeOffset TrainedAt { get; init; }

    public required string Settings { get; init; }

    public required IReadOnlyList<PartitionOffset> Offsets { get; init; }

    public required int Samples { get; init; }

    public required IReadOnlyList<string> StaticLayers { get; init; }

    public required IReadOnlyList<string> AnnualLayers { get; init; }

    /// <summary>Null for a forest.</summary>
    public EquationRecord? Equation { get; init; }

    public required double BiasWeight { get; init; }

    /// <summary>Null if all samples are in one cell.</summary>
    public required HeldOutScores? RandomFolds { get; init; }

    /// <summary>Null if all samples are in one block.</summary>
    public required HeldOutScores? SpatialBlocks { get; init; }

    /// <summary>Null if uncertainty is off, or no sample could be held out.</summary>
    public required ErrorRecord? Errors { get; init; }

    /// <summary>By the layer that is filled. Null where it has only one year, so that none could be held out.</summary>
    public required IReadOnlyDictionary<string, YearTest?> GapFilling { get; init; }

    /// <summary>Null if degradation is not extended.</summary>
    public required DegradationRecord? Degradation { get; init; }

    /// <summary>The bookkeeping stage's percentile thresholds in MgC/ha, by PFT and cover. Null if it needs none.</summary>
    public IReadOnlyDictionary<string, double>? Thresholds { get; init; }
}

/// <param name="CorrelatedShare">Of the residual variance. Null, like the range, if too few samples are near each other.</param>
/// <param name="Remeasurements">What the correlation between years was estimated from. Zero if it is the setting.</param>
public sealed record ErrorRecord(int Replicates, double? CorrelatedShare, double? RangeKm, double YearCorrelation, int Remeasurements);

/// <summary>The NDVI equation. Its arrays run alpha, beta, gamma.</summary>
/// <param name="IsPublished">False if it was fitted to the project's provinces.</param>
/// <param name="NdviRange">The least and the most that it was fitted to, like the latitudes.</param>
public sealed record EquationRecord(
    WoodyBiomass Biomass, bool IsPublished, double[] Coefficients, double[] StandardErrors, double[] NdviRange, double[] LatitudeRange);

/// <summary>How boosted trees did on a year that they were not trained on, in the unit of their target.</summary>
public sealed record YearTest(int Year, double? R2, double Rmse);

public sealed record DegradationRecord(IReadOnlyList<int> ObservedYears, YearTest? HeldOut);

/// <param name="BiasMgHa">The mean of prediction less observation.</param>
public sealed record HeldOutScores(double? R2, double RmseMgHa, double BiasMgHa);
