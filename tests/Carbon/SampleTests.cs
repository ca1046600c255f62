using StreamCarbon.Carbon.Samples;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Tests.Carbon;

public sealed class SampleTests
{
    [Theory]
    [InlineData(24, false)]
    [InlineData(25, true)]
    public void A_cell_needs_25_footprints(int count, bool trains) =>
        Assert.Equal(trains, CellSamples.Estimate([.. Enumerable.Repeat(Footprint(80), count)], null, new SampleSettings()).TrainsModel);

    [Fact]
    public void A_lone_plot_trains_and_its_error_is_unknown_and_not_zero() =>
        Assert.Equal(new Sample(1, 3, 120, null, true), CellSamples.Estimate([Plot(120), .. Enumerable.Repeat(Footprint(9), 3)], null, new()));

    /// <summary>The footprints' mean is 100 with variance 200 / 2, and the plot's 400: weights of 4 to 1, and a variance of 80.</summary>
    [Fact]
    public void Plots_and_footprints_combine_by_inverse_variance()
    {
        Sample sample = CellSamples.Estimate([Footprint(90), Footprint(110), Plot(150, sd: 20)], null, new SampleSettings { MinFootprints = 2 });

        Assert.Equal(110, sample.AgbMgHa, tolerance: 1e-9);
        Assert.Equal(Math.Sqrt(80), sample.AgbSeMgHa!.Value, tolerance: 1e-9);
    }

    private static BiomassObservation Plot(double agb, double? sd = null) => new(2000, Instrument.Plot, default, agb, sd);

    private static BiomassObservation Footprint(double agb) => new(2000, Instrument.Footprint, default, agb, null);
}
