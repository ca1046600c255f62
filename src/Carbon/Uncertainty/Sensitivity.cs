using System.Runtime.Intrinsics;
using StreamCarbon.Carbon.Fluxes;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Uncertainty;

/// <summary>
/// The ledger's own arithmetic for one cell and year, done on errors. It is linear in the stocks, so nothing is lost but
/// products of errors.
/// </summary>
internal readonly struct Sensitivity(CellYear? before, CellYear now)
{
    /// <summary>Of clearing, fire and degradation.</summary>
    public const int Factors = 3;

    private readonly double previousForestShare = before?.ForestShare ?? 0;
    private readonly double forestShare = now.ForestShare;

    /// <summary>What an error of 1 MgC in last year's stock does to each measure.</summary>
    public PerMeasure ToPrevious => Follow(previous: 1, mapped: 0, now.EmittedShare);

    /// <summary>The same for this year's mapped stock.</summary>
    public PerMeasure ToMapped => Follow(previous: 0, mapped: 1, emitted: default);

    /// <summary>What one emission factor does, if it is too large by this share.</summary>
    public PerMeasure ToFactor(int factor, double share)
    {
        if (now.Flux is not { Emission: { TotalMgc: > 0 } all })
        {
            return default;
        }

        Emission own = factor switch
        {
            0 => new() { ClearingMgc = all.ClearingMgc },
            1 => new() { FireForestMgc = all.FireForestMgc, FireNonForestMgc = all.FireNonForestMgc },
            _ => new() { DegradationMgc = all.DegradationMgc },
        };
        return Follow(previous: 0, mapped: 0, own * share);
    }

    private PerMeasure Follow(double previous, double mapped, Emission emitted)
    {
        bool isMapped = now.Stock.Basis == Basis.Mapped;
        (double clearing, double fireForest, double fireNonForest, double degradation) = emitted;
        double forestEmission = clearing + fireForest + degradation;
        double emission = forestEmission + fireNonForest;
        double previousForest = previousForestShare * previous;
        double carbon = isMapped ? mapped : previous - emission;
        double forestCarbon = isMapped ? forestShare * carbon : previousForest - forestEmission;
        double net = before is null ? 0 : isMapped ? previous - carbon : emission;
        double forestNet = before is null ? 0 : isMapped ? previousForest - forestCarbon : forestEmission;
        double removal = net - emission;
        double forestRemoval = forestNet - forestEmission;

        // In the order of Measure.
        return new PerMeasure(
            Vector512.Create(carbon, clearing, fireForest, fireNonForest, degradation, emission, removal, net),
            Vector512.Create(
                forestCarbon, carbon - forestCarbon, forestEmission, forestRemoval, removal - forestRemoval,
                forestNet, net - forestNet, 0));
    }
}
