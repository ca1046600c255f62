namespace StreamCarbon.Contracts.Tables;

/// <summary>Sums over cells for one year. Tiles make partial totals, which are added in the order of the tiles.</summary>
public readonly record struct Totals
{
    /// <summary>The area of the cells that have a stock.</summary>
    public double AreaHa { get; init; }

    public double CarriedAreaHa { get; init; }

    public double AfterCarriedAreaHa { get; init; }

    public double CarbonMgc { get; init; }

    /// <summary>The area of the cells that have fluxes. Where it is zero, the fluxes are unknown.</summary>
    public double FluxAreaHa { get; init; }

    /// <summary>The area of the cells that have a removal. Where it is zero, the removal is unknown.</summary>
    public double RemovalAreaHa { get; init; }

    public Emission Emission { get; init; }

    public double RemovalMgc { get; init; }

    public double NetMgc { get; init; }

    public DisturbedArea Disturbed { get; init; }

    /// <summary>Area disturbed in cells with no stock the year before, for which no emission can be given.</summary>
    public double UnaccountedHa { get; init; }

    public double? KnownRemovalMgc => RemovalAreaHa > 0 ? RemovalMgc : null;

    public double? IfFluxKnown(double sumMgc) => FluxAreaHa > 0 ? sumMgc : null;

    public static Totals operator +(Totals left, Totals right) => new()
    {
        AreaHa = left.AreaHa + right.AreaHa,
        CarriedAreaHa = left.CarriedAreaHa + right.CarriedAreaHa,
        AfterCarriedAreaHa = left.AfterCarriedAreaHa + right.AfterCarriedAreaHa,
        CarbonMgc = left.CarbonMgc + right.CarbonMgc,
        FluxAreaHa = left.FluxAreaHa + right.FluxAreaHa,
        RemovalAreaHa = left.RemovalAreaHa + right.RemovalAreaHa,
        Emission = left.Emission + right.Emission,
        RemovalMgc = left.RemovalMgc + right.RemovalMgc,
        NetMgc = left.NetMgc + right.NetMgc,
        Disturbed = left.Disturbed + right.Disturbed,
        UnaccountedHa = left.UnaccountedHa + right.UnaccountedHa,
    };

    /// <summary>One cell's part.</summary>
    public static Totals Of(Stock? stock, Flux? flux, DisturbedArea disturbed)
    {
        double areaHa = stock?.AreaHa ?? 0;
        return new Totals
        {
            AreaHa = areaHa,
            CarriedAreaHa = stock?.Basis == Basis.Carried ? areaHa : 0,
            AfterCarriedAreaHa = flux?.AfterCarried == true ? areaHa : 0,
            CarbonMgc = stock?.CarbonMgc ?? 0,
            FluxAreaHa = flux is null ? 0 : areaHa,
            RemovalAreaHa = flux?.RemovalMgc is null ? 0 : areaHa,
            Emission = flux?.Emission ?? default,
            RemovalMgc = flux?.RemovalMgc ?? 0,
            NetMgc = flux?.NetMgc ?? 0,
            Disturbed = disturbed,
            UnaccountedHa = flux is null ? disturbed.DisturbedHa : 0,
        };
    }
}

public sealed record ZoneTotals(string Zone, Totals Totals)
{
    /// <summary>The zone that is the whole project.</summary>
    public const string All = "all";
}
