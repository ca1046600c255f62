namespace StreamCarbon.Contracts.Tables;

/// <summary>How the carbon of a cell or a zone has moved over its mapped years.</summary>
public sealed record Trend(int Years, int? FirstYear, int? LastYear)
{
    public double? MeanCarbonMgc { get; init; }

    /// <summary>A gain of carbon is positive.</summary>
    public double? SlopeMgcYr { get; init; }

    public Spread? SlopeSpread { get; init; }

    public double? SenSlopeMgcYr { get; init; }

    public double? MannKendallP { get; init; }

    public double? CarbonCv { get; init; }

    public double? NetIavMgc { get; init; }

    public double? EmissionIavMgc { get; init; }

    public double? RemovalIavMgc { get; init; }

    /// <summary>Why a figure is null.</summary>
    public string? Reason { get; init; }
}

/// <summary>It has either a zone or a cell.</summary>
public sealed record TrendRow(string? Zone, long? CellId, double? Lat, double? Lon, Trend Trend);
