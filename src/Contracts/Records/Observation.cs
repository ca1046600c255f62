using StreamCarbon.Contracts.Allometries;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.LandUse;

namespace StreamCarbon.Contracts.Records;

/// <summary>Something measured in one year.</summary>
public abstract record Observation(int Year);

public enum Instrument
{
    Plot,
    Footprint,

    /// <summary>A footprint whose biomass comes from backscatter.</summary>
    Radar,
}

/// <summary>Above-ground biomass at a point, from a field plot or a lidar footprint.</summary>
public sealed record BiomassObservation(int Year, Instrument Instrument, Vertex Place, double AgbMgHa, double? AgbSdMgHa)
    : Observation(Year)
{
    public double? TreeCoverPct { get; init; }

    public string? Track { get; init; }

    /// <summary>Names a plot from visit to visit.</summary>
    public string? Site { get; init; }

    /// <summary>If there is one, the biomass is yet to be worked out from it.</summary>
    public Signal? Signal { get; init; }
}

/// <summary>What a sensor measured, with the allometry that turns it into biomass. That has the equation which the signal needs.</summary>
public abstract record Signal(Allometry Allometry);

public sealed record LoreyHeight(Allometry Allometry, double HeightM, double? WoodDensityGCm3) : Signal(Allometry);

public sealed record Backscatter(Allometry Allometry, double HvPower) : Signal(Allometry);

/// <param name="HeightsM">In the order of the model's terms.</param>
public sealed record RelativeHeights(Allometry Allometry, double[] HeightsM) : Signal(Allometry);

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

/// <summary>What is known of the land of one bookkeeping cell: how it starts, what grows on it, or how it changes in a year.</summary>
public sealed record LandUseRecord(int Year, Vertex Place) : Observation(Year)
{
    /// <summary>The year of shares that hold from the start.</summary>
    public const int Undated = 0;

    /// <summary>The shares of the cell at the start of the year, by <see cref="LandCover"/>. Empty if it gives none.</summary>
    public double[] Covers { get; init; } = [];

    public PftShare[] Pfts { get; init; } = [];

    public Transition[] Transitions { get; init; } = [];

    /// <summary>Whether it is about the whole cell, so that its transitions have shares in the place of hectares.</summary>
    public bool IsInShares { get; init; }

    /// <param name="project">Hectares count if their point is in the project.</param>
    /// <param name="books">Shares count if any of their cell is.</param>
    public bool IsIn(Region project, Region books) => (IsInShares ? books : project).Contains(Place);
}
