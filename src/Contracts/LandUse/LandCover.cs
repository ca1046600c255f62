namespace StreamCarbon.Contracts.LandUse;

public enum LandCover
{
    Primary,
    Secondary,
    Pasture,
    Crop,
}

/// <summary>What a transition takes its land from. The first four are the covers, with their numbers.</summary>
public enum LandSource
{
    Primary,
    Secondary,
    Pasture,
    Crop,

    /// <summary>Primary and secondary land, in proportion to their areas.</summary>
    Natural,

    /// <summary>Secondary land while there is any, and then primary, as shifting cultivation does.</summary>
    Fallow,
}

/// <summary>What a transition does with its land. Harvested land regrows as secondary.</summary>
public enum LandTarget
{
    Harvest,
    Secondary,
    Pasture,
    Crop,
}

/// <summary>The land use that put a pool out of equilibrium, and to which its fluxes are attributed.</summary>
public enum LandHistory
{
    Clearing,
    Harvest,
    Abandonment,
    Other,
}

/// <summary>Land that changes its cover, or is harvested, in one year.</summary>
/// <param name="FelledMgc">For a harvest that is known by its carbon and not by its area. It includes the slash.</param>
/// <param name="Pft">Its number in the parameters.</param>
public readonly record struct Transition(LandSource From, LandTarget To, double AreaHa, double FelledMgc = 0, int Pft = Transition.AnyPft)
{
    /// <summary>Shares a transition among the PFTs by their area of its source.</summary>
    public const int AnyPft = -1;

    public LandHistory History => (IsFromNature: From is not (LandSource.Pasture or LandSource.Crop), To) switch
    {
        (_, LandTarget.Harvest) => LandHistory.Harvest,
        (true, LandTarget.Pasture or LandTarget.Crop) => LandHistory.Clearing,
        (false, LandTarget.Secondary) => LandHistory.Abandonment,
        _ => LandHistory.Other,
    };

    /// <summary>Why there is no such transition, or null if there is.</summary>
    public string? Problem => (From, To) switch
    {
        (LandSource.Pasture or LandSource.Crop, LandTarget.Harvest) => "wood is harvested only from primary or secondary land.",
        (_, not LandTarget.Harvest) when (int)From == (int)To => "a transition needs two different covers.",
        (_, not LandTarget.Harvest) when FelledMgc > 0 => "only a harvest can be given in carbon.",
        _ => null,
    };
}

/// <param name="Pft">Its number in the parameters.</param>
public readonly record struct PftShare(int Pft, double Share);

/// <summary>The hectares that a PFT starts with, by <see cref="LandCover"/>.</summary>
public sealed record OpeningLand(int Pft, double[] AreaHa);
