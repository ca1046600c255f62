using StreamCarbon.Contracts.LandUse;

namespace StreamCarbon.Carbon.Bookkeeping;

/// <summary>The bookkeeping model of one cell or region. A slot is a PFT's primary or secondary land, in the order of the PFTs.</summary>
public sealed class LandBook
{
    private readonly PftBook[] pfts;

    public LandBook(IEnumerable<OpeningLand> land, BookkeepingParameters parameters) =>
        pfts = [.. land.OrderBy(part => part.Pft).Select(part => new PftBook(part.Pft, part.AreaHa, parameters))];

    private LandBook(PftBook[] pfts) => this.pfts = pfts;

    /// <summary>In vegetation, soil, slash and products.</summary>
    public double CarbonMgc => pfts.Sum(book => book.CarbonMgc);

    /// <summary>In the primary and secondary vegetation of woody PFTs, which is what a biomass map sees.</summary>
    public double WoodyMgc => pfts.Where(book => book.Pft.IsWoody)
        .Sum(book => book.VegetationMgc(LandCover.Primary) + book.VegetationMgc(LandCover.Secondary));

    /// <summary>What each slot is, as a number that is the same in every cell.</summary>
    public int[] Slots => [.. pfts.SelectMany(book => (int[])[2 * book.Number, (2 * book.Number) + 1])];

    public double AreaHa(LandCover cover) => pfts.Sum(book => book.AreaHa(cover));

    public double SlotHa(int slot) => pfts[slot / 2].AreaHa((LandCover)(slot % 2));

    public LandBook Copy() => new(Array.ConvertAll(pfts, book => book.Copy()));

    public LandFlows Advance(ReadOnlySpan<Transition> transitions)
    {
        LandFlows flows = default;
        foreach (PftBook book in pfts)
        {
            book.Release(ref flows);
        }

        foreach (Transition transition in transitions)
        {
            if (transition.From != LandSource.Fallow)
            {
                Demand(transition, ref flows);
            }
        }

        foreach (Transition transition in transitions)
        {
            if (transition.From == LandSource.Fallow)
            {
                DemandFallow(transition, ref flows);
            }
        }

        foreach (PftBook book in pfts)
        {
            book.Move(ref flows);
        }

        return flows;
    }

    /// <summary>
    /// Shares observed carbon among the woody slots as the model's own is shared (Bultan et al. 2022, Eqs. 1 and 2).
    /// Where the model has none left, it is shared as at the default densities.
    /// </summary>
    /// <returns>The density of each slot, or NaN for one that has no woody land.</returns>
    public double[] Apportion(double observedMgc)
    {
        bool hasCarbon = WoodyMgc > 0;
        double[] shares = new double[2 * pfts.Length];
        for (int slot = 0; slot < shares.Length; slot++)
        {
            (PftBook book, var cover) = (pfts[slot / 2], (LandCover)(slot % 2));
            shares[slot] =
                !book.Pft.IsWoody ? 0 : hasCarbon ? book.VegetationMgc(cover) : SlotHa(slot) * book.Pft.VegetationMgcHa[(int)cover];
        }

        double sum = shares.Sum();
        return
        [
            .. shares.Select((share, slot) =>
                pfts[slot / 2].Pft.IsWoody && SlotHa(slot) > 0 && sum > 0 ? observedMgc * (share / sum) / SlotHa(slot) : double.NaN),
        ];
    }

    /// <param name="mgcHa">By slot. NaN leaves one as it is.</param>
    public void Assimilate(ReadOnlySpan<double> mgcHa)
    {
        for (int index = 0; index < pfts.Length; index++)
        {
            pfts[index].Assimilate(mgcHa[2 * index], mgcHa[(2 * index) + 1]);
        }
    }

    private static bool Takes(in Transition transition, PftBook book) =>
        transition.Pft == Transition.AnyPft || transition.Pft == book.Number;

    /// <summary>Takes the same share of each PFT's land in the source.</summary>
    private void Demand(in Transition transition, ref LandFlows flows)
    {
        (LandCover first, LandCover last) = transition.From == LandSource.Natural
            ? (LandCover.Primary, LandCover.Secondary)
            : ((LandCover)transition.From, (LandCover)transition.From);
        bool isInCarbon = transition.FelledMgc > 0;
        double available = 0;
        foreach (PftBook book in pfts)
        {
            for (LandCover cover = first; cover <= last && Takes(transition, book); cover++)
            {
                available += isInCarbon ? book.VegetationMgc(cover) : book.AreaHa(cover);
            }
        }

        if (available == 0)
        {
            flows.CappedHa += transition.AreaHa;
            flows.CappedHarvestMgc += transition.FelledMgc;
            return;
        }

        double share = (isInCarbon ? transition.FelledMgc : transition.AreaHa) / available;
        foreach (PftBook book in pfts)
        {
            for (LandCover cover = first; cover <= last && Takes(transition, book); cover++)
            {
                book.Demand(cover, transition.To, share * book.AreaHa(cover), isInCarbon ? share * book.VegetationMgc(cover) : 0);
            }
        }
    }

    private void DemandFallow(Transition transition, ref LandFlows flows)
    {
        double secondaryHa =
            Math.Min(transition.AreaHa, pfts.Where(book => Takes(transition, book)).Sum(book => book.UnclaimedHa(LandCover.Secondary)));
        Demand(transition with { From = LandSource.Secondary, AreaHa = secondaryHa }, ref flows);
        Demand(transition with { From = LandSource.Primary, AreaHa = transition.AreaHa - secondaryHa }, ref flows);
    }
}
