using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Fluxes;
using StreamCarbon.Carbon.Stocks;
using StreamCarbon.Carbon.Trends;
using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Carbon.Zones;
using StreamCarbon.Contracts.Allometries;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Tests.Carbon;

/// <summary>
/// Errors worked out by hand. There are no roots and carbon is half of biomass, the held-out SD is a fifth of the biomass from
/// 100 to 200 Mg/ha, and residuals a year apart have a correlation of 0.8.
/// </summary>
public sealed class UncertaintyTests
{
    private static readonly Grid Grid = new(Rows: 1800);
    private static readonly LiveCarbon Carbon =
        new(new CarbonSettings { CarbonFraction = 0.5, RootCoefficient = 0 }, AllometryTable.BuiltIn);
    private static readonly CellLedger Ledger = new(Carbon, new EmissionSettings(), "model");

    private static readonly ErrorModel Errors =
        new(new VarianceFunction([100, 200], [400, 1600]), Replicates: 4, SignalShare: 1, Spatial: null, YearCorrelation: 0.8, 0);

    /// <summary>Their squares add up to 144.</summary>
    private static readonly Half[] Twelve = [(Half)6, (Half)(-6), (Half)6, (Half)(-6)];

    [Fact]
    public void A_cells_model_variance_is_a_part_of_its_held_out_error_and_is_not_added_to_it()
    {
        Spread agb = Roll((100, 0)).Error.AgbSpread;

        Near([20, 16, 12], [agb.Total, agb.Residual, agb.Model]);
    }

    /// <summary>In 1,000 ha the residual SD is 16 * 500 MgC, and the same model error is in both years.</summary>
    [Fact]
    public void A_change_loses_the_error_that_both_years_share()
    {
        Spread net = Roll((100, 0), (100, 0)).Error.SpreadOf(Measure.Net);

        Near([8000 * Math.Sqrt(2 * (1 - 0.8)), 0], [net.Residual, net.Model]);
    }

    /// <summary>Clearing a tenth of the cell emits 5,000 MgC, with a tenth of the stock's error and 10 % of its own.</summary>
    [Fact]
    public void An_emission_adds_its_factors_error_which_a_carried_stock_keeps()
    {
        (double?, double)[] years = [(100, 0), (null, 100), (100, 0)];
        double[] Parts(int year, Measure measure) =>
            Roll(years[..(year + 1)]).Error.SpreadOf(measure) is var sd ? [sd.Residual, sd.Model, sd.Factor] : [];

        Near([800, 600, 500], Parts(1, Measure.Emission));
        Near([800, 600, 500], Parts(1, Measure.Net));
        Near([7200, 5400, 500], Parts(1, Measure.Carbon));
        Near([Math.Sqrt((7200 * 7200) + (8000 * 8000) - (2 * 0.8 * 0.8 * 7200 * 8000)), 600, 500], Parts(2, Measure.Net));
    }

    /// <summary>The slope of three years is half the last less the first, and those are two years apart.</summary>
    [Fact]
    public void A_slope_has_the_error_of_the_difference_that_it_is()
    {
        Series series = Roll((100, 0), (100, 0), (100, 0)).Series;

        Spread slope = new TrendAnalysis(new TrendSettings { MinYears = 3 }, Errors).OfCell(series).SlopeSpread!.Value;

        Near([8000 * Math.Sqrt(2 * (1 - 0.64)) / 2, 0], [slope.Residual, slope.Model]);
    }

    /// <summary>
    /// Each replicate's effect grows by 0, 1 and 3 times 500 MgC in years 0, 1 and 4. The years' mean is 5/3 and their squares about
    /// it sum to 26/3, so the slope is (-2/3 + 7) * 3/26 = 19/26 of that. Four replicates double it.
    /// </summary>
    [Fact]
    public void A_slope_keeps_the_model_error_that_changes_over_uneven_years()
    {
        var series = new Series(Errors, years: 3);
        foreach ((int year, double effect) in ((int, double)[])[(2000, 7000), (2001, 7500), (2004, 8500)])
        {
            series.Add(new MappedStep(year, CarbonMgc: 1, ResidualSd: 0, Fluxes: null), [effect, -effect, effect, -effect]);
        }

        Trend trend = new TrendAnalysis(new TrendSettings { MinYears = 3 }, Errors).OfCell(series);

        Near([2 * 500 * 19 / 26.0], [trend.SlopeSpread!.Value.Model]);
    }

    /// <summary>
    /// Blocks blur the outline of a patch that is smaller than the range and is not a zone. The manual states that limit.
    /// </summary>
    [Theory]
    [InlineData(30, 0, 0, "all")]
    [InlineData(150, 0, 0, "all")]
    [InlineData(450, 0, 0, "all")]
    [InlineData(150, 60, 177, "all")]
    [InlineData(30, 0, 0, "patch")]
    [InlineData(80, 0, 0, "patch")]
    [InlineData(300, 0, 0, "patch", 0.04)]
    [InlineData(30, 0, 0, "corner")]
    [InlineData(150, 60, 0, "corner")]
    public void The_sum_by_blocks_is_close_to_that_over_all_pairs_of_cells(
        double rangeKm, double south, double west, string extent, double share = 0.02)
    {
        var spatial = new SpatialCorrelation(Share: 0.7, rangeKm);

        // A patch is a few cells round the corner of four tiles, which are all that is mapped of a vast box.
        string zone = extent == "patch" ? "all" : extent;
        var box = new Box(west, south, west + 6 > 180 ? west - 354 : west + 6, south + 4);
        var mapped = new Region(Grid, extent == "patch" ? new Box(4.2, 4.3, 5.8, 5.9) : box, extent == "patch" ? 50 : 20, 240);
        Region region = extent == "patch" ? new Region(Grid, new Box(-20, -35, 50, 35), tileCells: 50, 240) : mapped;
        var zones = new ZoneMap(
            region, new Dictionary<string, Shape> { ["corner"] = Shape.Rectangles(new Box(1.83, south + 1.77, 2.24, south + 2.31)) });
        var adder = new ZoneAdder(region, zones, Errors with { Spatial = spatial });
        var loads = new List<(double Lat, double Lon, double Residual, double Model)>();
        var parts = new List<ZoneSums>();
        var random = new Random(1);
        foreach (Tile tile in mapped.Windows.SelectMany(region.TilesOf))
        {
            Rolled?[] cells =
            [
                .. Enumerable.Range(0, region.CellsPerTile).Select(index =>
                    mapped.Contains(region.CellOf(tile, index)) && random.Next(5) > 0
                        ? Roll((100 + (100 * random.NextDouble()), 0))
                        : null),
            ];
            TileTally tally = adder.TallyFor(tile);
            foreach ((int index, Rolled? cell) in cells.Index())
            {
                tally.Add(index, CellTotals.Of(null, cell?.Year, default, null), cell?.Error);
            }

            parts.AddRange(tally.Take().Where(part => zones.NameOf(part.Zone) == zone));
            loads.AddRange(
                from part in zones.In(tile).Where(part => zones.NameOf(part.Zone) == zone).SelectMany(part => part.Cells)
                where cells[part.Index] is not null
                let place = region.CellOf(tile, part.Index)
                let sd = cells[part.Index]!.Error.SpreadOf(Measure.Carbon) * part.Share
                select (Grid.CentreLat(place.Row), Grid.CentreLon(place.Column), sd.Residual, sd.Model));
        }

        Spread summed = adder.Combine(parts).Spreads![(int)Measure.Carbon];

        double allPairs = Math.Sqrt(loads.Sum(one => loads.Sum(other =>
            one.Residual * other.Residual * (one == other ? 1 : spatial.At(HaversineKm(one.Lat, one.Lon, other.Lat, other.Lon))))));
        Assert.Equal(allPairs, summed.Residual, tolerance: share * allPairs);
        Assert.Equal(loads.Sum(load => load.Model), summed.Model, tolerance: 1e-3);
    }

    private static double HaversineKm(double lat, double lon, double otherLat, double otherLon)
    {
        static double Haversine(double degrees) => Math.Pow(double.SinPi(degrees / 360), 2);
        return 2 * 6371 * Math.Asin(
            Math.Sqrt(Haversine(lat - otherLat) + (double.CosPi(lat / 180) * double.CosPi(otherLat / 180) * Haversine(lon - otherLon))));
    }

    private static void Near(double[] expected, double[] actual) =>
        Assert.Equal(expected, actual, (one, other) => Math.Abs(one - other) < 1e-3);

    /// <summary>A cell of 1,000 ha. A year with no biomass is carried.</summary>
    private static Rolled Roll(params (double? AgbMgHa, double ClearedHa)[] years)
    {
        var error = new CellError(Errors, Carbon, factorSdShare: 0.1);
        var stock = new StockError(Errors);
        var series = new Series(Errors, years.Length);
        CellYear? before = null;
        foreach ((int year, (double? agbMgHa, double clearedHa)) in years.Index())
        {
            MappedCell? mapped = agbMgHa is double agb ? new(agb, new ForestCover(1, 1), false, float.NaN, float.NaN, float.NaN) : null;
            CellYear now = Ledger.Advance(before, mapped, new DisturbedArea { ClearedHa = clearedHa }, areaHa: 1000)!;
            error.Advance(stock, before, now, mapped is null ? [] : Twelve);
            series.Add(year, now, stock);
            before = now;
        }

        return new Rolled(before!, error, series);
    }

    /// <summary>As it is after the last year.</summary>
    private sealed record Rolled(CellYear Year, CellError Error, Series Series);
}
