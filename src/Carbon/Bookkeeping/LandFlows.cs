using System.Runtime.CompilerServices;
using StreamCarbon.Contracts.LandUse;

namespace StreamCarbon.Carbon.Bookkeeping;

/// <summary>A number for each <see cref="LandHistory"/>.</summary>
[InlineArray(Excess.Histories)]
public struct ByHistory
{
    private double first;

    public readonly double Sum() => this[0] + this[1] + this[2] + this[3];
}

/// <summary>What land use did in one year. Toward the atmosphere is positive.</summary>
public struct LandFlows
{
    // The pools add to these in place.
    internal ByHistory Immediate;
    internal ByHistory Early;
    internal ByHistory Late;
    internal ByHistory Moved;

    /// <summary>Asked for by transitions, beyond what their sources had.</summary>
    public double CappedHa { get; internal set; }

    /// <summary>Of harvests that were given in carbon, what was not there to fell.</summary>
    public double CappedHarvestMgc { get; internal set; }

    /// <summary>From land use up to the first assimilation (Bultan et al. 2022, Eq. 3).</summary>
    public readonly double EarlyLegacyMgc => Early.Sum();

    /// <summary>The land-use flux (Eq. 5).</summary>
    public readonly double TotalMgc => Immediate.Sum() + Early.Sum() + Late.Sum();

    /// <summary>The first release of last year's transitions.</summary>
    public readonly double ImmediateMgc(LandHistory history) => Immediate[(int)history];

    /// <summary>From the transitions of the years before that.</summary>
    public readonly double LegacyMgc(LandHistory history) => Early[(int)history] + Late[(int)history];

    public readonly double MovedHa(LandHistory history) => Moved[(int)history];
}
