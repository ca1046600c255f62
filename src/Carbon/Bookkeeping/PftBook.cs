using System.Numerics.Tensors;
using StreamCarbon.Contracts.LandUse;

namespace StreamCarbon.Carbon.Bookkeeping;

/// <summary>
/// The land of one PFT in one place, by cover. A cover's equilibrium is its area times a density, and all else is excess
/// (Bultan et al. 2022, "Model initialization").
/// </summary>
internal sealed class PftBook
{
    private const int Covers = Excess.Covers;

    private readonly double[] rates;
    private readonly double[] areaHa;
    private readonly double[] equilibriumMgcHa;

    // Last year's transitions, those up to the first assimilation, and those since (Eqs. 3 to 5).
    private readonly Excess fresh = new();
    private readonly Excess early = new();
    private readonly Excess late = new();

    // This year's demands: hectares by source and target, and the carbon that harvests were given in, by source.
    private readonly double[] demandedHa = new double[Covers * Covers];
    private readonly double[] demandedMgc = new double[Covers];

    private bool hasDemands;
    private bool isAssimilated;

    /// <summary>The legacy pool that the fresh excess will join. Null while there is none.</summary>
    private Excess? heir;

    /// <summary>Starts in equilibrium.</summary>
    public PftBook(int number, double[] areaHa, BookkeepingParameters parameters)
        : this(number, parameters.Pfts[number], Excess.RatesOf(parameters.Pfts[number], parameters), areaHa)
    {
    }

    private PftBook(int number, Pft pft, double[] rates, double[] areaHa)
    {
        (Number, Pft, this.rates) = (number, pft, rates);
        this.areaHa = [.. areaHa];
        equilibriumMgcHa = [.. pft.VegetationMgcHa];
    }

    public int Number { get; }

    public Pft Pft { get; }

    /// <summary>In vegetation, soil, slash and products.</summary>
    public double CarbonMgc => fresh.TotalMgc + early.TotalMgc + late.TotalMgc
        + Enumerable.Range(0, Covers).Sum(cover => areaHa[cover] * (equilibriumMgcHa[cover] + Pft.SoilMgcHa[cover]));

    public double AreaHa(LandCover cover) => areaHa[(int)cover];

    /// <summary>What this year's demands so far have left of a cover.</summary>
    public double UnclaimedHa(LandCover cover) => Math.Max(0, AreaHa(cover) - DemandedHa((int)cover));

    /// <summary>Never below zero, which rounding could make it where all was just felled.</summary>
    public double VegetationMgc(LandCover cover) =>
        Math.Max(0, (AreaHa(cover) * equilibriumMgcHa[(int)cover]) + ExcessIn(Excess.Vegetation + (int)cover));

    public PftBook Copy()
    {
        var copy = new PftBook(Number, Pft, rates, areaHa) { isAssimilated = isAssimilated };
        equilibriumMgcHa.CopyTo(copy.equilibriumMgcHa, 0);
        fresh.CopyTo(copy.fresh);
        early.CopyTo(copy.early);
        late.CopyTo(copy.late);
        copy.heir = heir is null ? null : heir == early ? copy.early : copy.late;
        return copy;
    }

    /// <summary>Opens a year. So a transition's carbon begins to flow in the year after it.</summary>
    public void Release(ref LandFlows flows)
    {
        early.Release(rates, flows.Early);
        if (isAssimilated)
        {
            late.Release(rates, flows.Late);
        }

        if (heir is not null)
        {
            fresh.Release(rates, flows.Immediate);
            fresh.MoveTo(heir);
            heir = null;
        }
    }

    public void Demand(LandCover from, LandTarget to, double hectares, double felledMgc)
    {
        demandedHa[((int)from * Covers) + (int)to] += hectares;
        demandedMgc[(int)from] += felledMgc;
        hasDemands = true;
    }

    /// <summary>Meets the year's demands all at once, from the land as it was before any, so that their order does not matter.</summary>
    public void Move(ref LandFlows flows)
    {
        if (!hasDemands)
        {
            return;
        }

        Span<Parcel> sources = stackalloc Parcel[Covers];
        for (int from = 0; from < Covers; from++)
        {
            sources[from] = Take(from, ref flows);
        }

        for (int demand = 0; demand < demandedHa.Length; demand++)
        {
            Parcel source = sources[demand / Covers];
            if (demandedHa[demand] * source.Granted is > 0 and double hectares)
            {
                Give(new Transition((LandSource)(demand / Covers), (LandTarget)(demand % Covers), hectares), source, ref flows);
            }
        }

        Array.Clear(demandedHa);
        Array.Clear(demandedMgc);
        (hasDemands, heir) = (false, isAssimilated ? late : early);
    }

    /// <summary>
    /// Makes the vegetation hold these densities by moving its equilibrium, so that regrowth which is still due goes on.
    /// A cover with no land follows the other one, for the sake of any that it gains.
    /// </summary>
    /// <param name="primaryMgcHa">NaN, like the next, if there is none.</param>
    public void Assimilate(double primaryMgcHa, double secondaryMgcHa)
    {
        const int Primary = (int)LandCover.Primary;
        const int Secondary = (int)LandCover.Secondary;
        bool hasPrimary = TrySet(Primary, primaryMgcHa);
        if (!TrySet(Secondary, secondaryMgcHa) && hasPrimary && areaHa[Secondary] == 0 && Pft.VegetationMgcHa[Primary] > 0)
        {
            equilibriumMgcHa[Secondary] = equilibriumMgcHa[Primary] * Pft.VegetationMgcHa[Secondary] / Pft.VegetationMgcHa[Primary];
        }

        isAssimilated = true;
    }

    private bool TrySet(int cover, double mgcHa)
    {
        if (double.IsNaN(mgcHa) || areaHa[cover] == 0)
        {
            return false;
        }

        equilibriumMgcHa[cover] = mgcHa - (ExcessIn(Excess.Vegetation + cover) / areaHa[cover]);
        return true;
    }

    private double ExcessIn(int pool) => fresh.In(pool) + early.In(pool) + late.In(pool);

    private double DemandedHa(int from) => TensorPrimitives.Sum<double>(demandedHa.AsSpan(from * Covers, Covers));

    /// <summary>Removes the demanded area from a cover, with its share of the cover's pools.</summary>
    private Parcel Take(int from, ref LandFlows flows)
    {
        (double wantedHa, double hasHa) = (DemandedHa(from), areaHa[from]);
        if (wantedHa == 0)
        {
            return default;
        }

        // Demands are shared out by area, so a cover that has none is asked for none.
        var parcel = new Parcel(
            Granted: Math.Min(1, hasHa / wantedHa),
            VegetationMgc((LandCover)from) / hasHa,
            Pft.SoilMgcHa[from] + (ExcessIn(Excess.Soil + from) / hasHa));
        flows.CappedHa += Math.Max(0, wantedHa - hasHa);
        flows.CappedHarvestMgc += demandedMgc[from] * (1 - parcel.Granted);

        // What rounding leaves of a cover would take a share of the observed carbon, at any density.
        double kept = 1 - (wantedHa / hasHa) is > 1e-12 and double share ? share : 0;
        areaHa[from] *= kept;
        foreach (int pool in (ReadOnlySpan<int>)[Excess.Vegetation + from, Excess.Soil + from])
        {
            early.Scale(pool, kept);
            late.Scale(pool, kept);
        }

        return parcel;
    }

    /// <summary>Clearing and harvest fell all that grows. Otherwise it stays, as far as the new cover can hold it.</summary>
    private void Give(Transition transition, Parcel source, ref LandFlows flows)
    {
        (LandHistory history, double hectares) = (transition.History, transition.AreaHa);
        int to = transition.To == LandTarget.Harvest ? (int)LandCover.Secondary : (int)transition.To;
        double standingMgcHa = history is LandHistory.Clearing or LandHistory.Harvest
            ? 0
            : Math.Min(source.VegetationMgcHa, equilibriumMgcHa[to]);
        double felledMgc = hectares * (source.VegetationMgcHa - standingMgcHa);

        areaHa[to] += hectares;
        flows.Moved[(int)history] += hectares;
        fresh[history, Excess.Vegetation + to] += hectares * (standingMgcHa - equilibriumMgcHa[to]);
        fresh[history, Excess.Soil + to] += hectares * (source.SoilMgcHa - Pft.SoilMgcHa[to]);
        fresh[history, Excess.Slash] += felledMgc * Pft.SlashShare;
        for (int product = 0; product < Pft.ProductShares.Length; product++)
        {
            fresh[history, Excess.Products + product] += felledMgc * (1 - Pft.SlashShare) * Pft.ProductShares[product];
        }
    }

    /// <summary>Land on its way from a cover.</summary>
    /// <param name="Granted">The share of each demand that is met.</param>
    private readonly record struct Parcel(double Granted, double VegetationMgcHa, double SoilMgcHa);
}
