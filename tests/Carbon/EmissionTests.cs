using StreamCarbon.Carbon.Fluxes;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Tests.Carbon;

public sealed class EmissionTests
{
    /// <summary>The forest has 100 * 4 / 1.3 MgC/ha, so clearing half of this cell would emit 154 % of its stock.</summary>
    [Fact]
    public void Emissions_never_exceed_the_stock()
    {
        var stock = new Stock(AreaHa: 1000, 0, 0, CarbonMgcHa: 100, Basis.Mapped, "");

        Emission emission =
            Emissions.Of(new() { ClearedHa = 500, BurnedForestHa = 100 }, stock, new ForestCover(0.1, 4), new EmissionSettings());

        Assert.InRange(emission.TotalMgc, 100_000 - 1e-6, 100_000);
        Assert.Equal(500 / (100 * 0.3), emission.ClearingMgc / emission.FireForestMgc, tolerance: 1e-9);
    }
}
