namespace StreamCarbon.Contracts.LandUse;

/// <summary>A region's land as the first year of its transitions begins, and those transitions by year.</summary>
public sealed record RegionalLand(string Name, OpeningLand[] Opening, ILookup<int, Transition> Transitions);
