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
        Assert.Equal(
            new Sample(1, 3, 120, null, true), CellSamples.Estimate([Plot(120), .. Enumerable.Repeat(Footprint(9), 3)], null, new()));

    /// <summary>The footprints' mean is 100 with variance 200 / 2, and the plot's 400: weights of 4 to 1, and a variance of 80.</summary>
    [Fact]
    public void Plots_and_footprints_combine_by_inverse_variance()
    {
        Sample sample =
            CellSamples.Estimate([Footprint(90), Footprint(110), Plot(150, sd: 20)], null, new SampleSettings { MinFootprints = 2 });

        Assert.Equal(110, sample.AgbMgHa, tolerance: 1e-9);
        Assert.Equal(Math.Sqrt(80), sample.AgbSeMgHa!.Value, tolerance: 1e-9);
    }

    [Theory]
    [InlineData(40, 50)]
    [InlineData(100, 120)]
    public void Footprints_are_scaled_to_the_cells_tree_cover_by_at_most_a_fifth_more(double cellCoverPct, double agbMgHa) => Assert.Equal(
        agbMgHa,
        CellSamples.Estimate([Footprint(90) with { TreeCoverPct = 70 }, Footprint(110) with { TreeCoverPct = 90 }], cellCoverPct, new())
            .AgbMgHa);

    [Theory]
    [InlineData(75, 0, true, 75)]
    [InlineData(76, 0, false, 76)]
    [InlineData(76, 25, true, 200)]
    public void Radar_counts_only_up_to_75(double radarMgHa, int lidarFootprints, bool trains, double agbMgHa)
    {
        IEnumerable<BiomassObservation> radar = Enumerable.Repeat(Footprint(radarMgHa) with { Instrument = Instrument.Radar }, 30);

        Sample sample = CellSamples.Estimate([.. radar, .. Enumerable.Repeat(Footprint(200), lidarFootprints)], null, new());

        Assert.Equal((trains, agbMgHa, radarMgHa > 75), (sample.TrainsModel, sample.AgbMgHa, sample.RadarSaturated));
    }

    /// <summary>
    /// Track means of 90 and 130 give 2 / (2 - 1) * 2 * (20 / 2)^2 = 400. Four independent footprints give (2000 / 3) / 4.
    /// </summary>
    [Fact]
    public void A_track_is_one_cluster_and_one_track_gives_no_error()
    {
        double? ErrorWith(params string?[] tracks) =>
            CellSamples.Estimate(
                [.. tracks.Zip((double[])[80, 100, 120, 140], (track, agb) => Footprint(agb) with { Track = track })],
                null,
                new()).AgbSeMgHa;

        Assert.Equal(20, ErrorWith("a", "a", "b", "b"));
        Assert.Equal(Math.Sqrt(2000 / 3.0 / 4), ErrorWith(null, null, null, null)!.Value, tolerance: 1e-12);
        Assert.Null(ErrorWith("a", "a", "a", "a"));
    }

    [Fact]
    public void Footprints_that_are_all_zero_do_not_outweigh_a_plot_or_give_an_error_of_zero()
    {
        Sample sample = CellSamples.Estimate([Plot(200, sd: 20), .. Enumerable.Repeat(Footprint(0), 25)], null, new());

        Assert.Equal((100, null), (sample.AgbMgHa, sample.AgbSeMgHa));
    }

    private static BiomassObservation Plot(double agb, double? sd = null) => new(2000, Instrument.Plot, default, agb, sd);

    private static BiomassObservation Footprint(double agb) => new(2000, Instrument.Footprint, default, agb, null);
}
