using StreamCarbon.Carbon.Fluxes;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Uncertainty;

/// <summary>A quantity's error, as a sum of the errors that it comes from.</summary>
/// <param name="Previous">Times the error of last year's stock.</param>
/// <param name="Mapped">Times the error of this year's mapped stock.</param>
/// <param name="ClearingMgc">What one SD of that emission factor changes, and likewise the next two.</param>
internal readonly record struct Sensitivity(double Previous, double Mapped, double ClearingMgc, double FireMgc, double DegradationMgc)
{
    public const int Factors = 3;

    public static Sensitivity operator +(Sensitivity left, Sensitivity right) => new(
        left.Previous + right.Previous,
        left.Mapped + right.Mapped,
        left.ClearingMgc + right.ClearingMgc,
        left.FireMgc + right.FireMgc,
        left.DegradationMgc + right.DegradationMgc);

    public static Sensitivity operator *(double scale, Sensitivity of) =>
        new(scale * of.Previous, scale * of.Mapped, scale * of.ClearingMgc, scale * of.FireMgc, scale * of.DegradationMgc);

    public static Sensitivity operator -(Sensitivity left, Sensitivity right) => left + (-1 * right);

    /// <summary>
    /// The ledger's own arithmetic, done on errors. It is linear in the stocks, so nothing is lost but products of errors.
    /// </summary>
    /// <returns>One for each uncertain <see cref="Measure"/>, in its order.</returns>
    public static Sensitivity[] Of(CellYear? before, CellYear now, double factorSdShare)
    {
        bool isMapped = now.Stock.Basis == Basis.Mapped;
        var previous = new Sensitivity { Previous = 1 };
        Emission share = now.EmittedShare;
        Emission own = (now.Flux?.Emission ?? default) * factorSdShare;

        var clearing = new Sensitivity { Previous = share.ClearingMgc, ClearingMgc = own.ClearingMgc };
        var fireForest = new Sensitivity { Previous = share.FireForestMgc, FireMgc = own.FireForestMgc };
        var fireNonForest = new Sensitivity { Previous = share.FireNonForestMgc, FireMgc = own.FireNonForestMgc };
        var degradation = new Sensitivity { Previous = share.DegradationMgc, DegradationMgc = own.DegradationMgc };
        Sensitivity forestEmission = clearing + fireForest + degradation;
        Sensitivity emission = forestEmission + fireNonForest;

        Sensitivity previousForest = (before?.ForestShare ?? 0) * previous;
        Sensitivity carbon = isMapped ? new Sensitivity { Mapped = 1 } : previous - emission;
        Sensitivity forestCarbon = isMapped ? now.ForestShare * carbon : previousForest - forestEmission;
        Sensitivity net = before is null ? default : isMapped ? previous - carbon : emission;
        Sensitivity forestNet = before is null ? default : isMapped ? previousForest - forestCarbon : forestEmission;
        Sensitivity removal = net - emission;
        Sensitivity forestRemoval = forestNet - forestEmission;
        return
        [
            carbon, clearing, fireForest, fireNonForest, degradation, emission, removal, net,
            forestCarbon, carbon - forestCarbon, forestEmission, forestRemoval, removal - forestRemoval, forestNet, net - forestNet,
        ];
    }
}
