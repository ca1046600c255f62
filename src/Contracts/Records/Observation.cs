using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Contracts.Records;

/// <summary>Something measured in one year.</summary>
public abstract record Observation(int Year);

public enum Instrument
{
    Plot,
    Footprint,
}

/// <summary>Above-ground biomass at a point, from a field plot or a lidar footprint.</summary>
public sealed record BiomassObservation(int Year, Instrument Instrument, Vertex Place, double AgbMgHa, double? AgbSdMgHa)
    : Observation(Year);

public enum DisturbanceKind
{
    Clearing,
    ForestFire,
    NonForestFire,

    /// <summary>A fire whose record names no cover.</summary>
    Fire,
    Degradation,
}

/// <summary>An area disturbed at a point.</summary>
public sealed record PointDisturbance(int Year, DisturbanceKind Kind, Vertex Place, double AreaHa) : Observation(Year);

/// <summary>A disturbed shape, or, with <paramref name="AreaHa"/>, an area disturbed somewhere within it.</summary>
public sealed record ShapeDisturbance(int Year, DisturbanceKind Kind, Shape Shape, double? AreaHa) : Observation(Year);
