using StreamCarbon.Carbon.Bookkeeping;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.LandUse;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Learning.Spatial;

namespace StreamCarbon.Tests.Carbon;

/// <summary>The model alone. Expected values are worked from the parameters by hand.</summary>
public sealed class BookkeepingTests
{
    private static readonly BookkeepingParameters Parameters = BookkeepingParameters.BuiltIn;
    private static readonly int Tropical = Parameters.NumberOf("tropical_evergreen")!.Value;
    private static readonly int Deciduous = Parameters.NumberOf("temperate_deciduous")!.Value;
    private static readonly int Grass = Parameters.NumberOf("grass")!.Value;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 25)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Land_products_and_air_keep_their_carbon_and_the_land_its_area(int seed)
    {
        var random = new Random(seed);
        OpeningLand[] land =
        [
            .. from pft in Enumerable.Range(0, Parameters.Pfts.Count)
               where pft == Tropical || random.Next(3) == 0
               select new OpeningLand(pft, [1e4, .. Enumerable.Range(0, 3).Select(_ => random.Next(2) * random.NextDouble() * 1e4)]),
        ];
        var book = new LandBook(land, Parameters);
        (double carbonMgc, double airMgc, double cappedHa) = (book.CarbonMgc, 0, 0);

        for (int year = 0; year < 400; year++)
        {
            LandFlows flows = book.Advance(RandomTransitions(random));
            (airMgc, cappedHa) = (airMgc + flows.TotalMgc, cappedHa + flows.CappedHa);
            Assert.Equal(carbonMgc, book.CarbonMgc + airMgc, 1e-9 * book.CarbonMgc);
            Assert.Equal(land.Sum(pft => pft.AreaHa.Sum()), Enum.GetValues<LandCover>().Sum(book.AreaHa), 1e-9 * 1e4);
            Assert.All(Enum.GetValues<LandCover>(), cover => Assert.True(book.AreaHa(cover) >= 0));

            // Assimilation is the one thing that brings carbon from outside, and it brings only woody vegetation.
            if (year % 50 == 49)
            {
                (double beforeMgc, double observedMgc) = (book.WoodyMgc, 1e6 * random.NextDouble());
                book.Assimilate(book.Apportion(observedMgc));
                carbonMgc += book.WoodyMgc - beforeMgc;
            }
        }

        Assert.True(cappedHa > 0 && Math.Abs(airMgc) > 1e4, "The history was too quiet to test anything.");
    }

    [Fact]
    public void One_clearing_follows_its_closed_form()
    {
        var book = new LandBook([new(Deciduous, [1000, 0, 0, 0])], Parameters);
        Assert.Equal(0, book.Advance([new Transition(LandSource.Primary, LandTarget.Crop, 100)]).TotalMgc);

        // 135 tC/ha is felled, the soil falls from 134 by a quarter, and 3 tC/ha of crops grow.
        (double Mgc, double Years)[] pools =
        [
            (13_500 * 0.33, 40), (13_500 * 0.67 * 0.597, 1), (13_500 * 0.67 * 0.299, 10), (13_500 * 0.67 * 0.104, 100), (3350, 50),
            (-300, 1),
        ];
        AssertCurve(book, LandHistory.Clearing, pools);
    }

    [Fact]
    public void One_abandonment_follows_its_closed_form()
    {
        var book = new LandBook([new(Tropical, [0, 0, 0, 1000])], Parameters);
        Assert.Equal(0, book.Advance([new Transition(LandSource.Crop, LandTarget.Secondary, 100)]).TotalMgc);

        // From 3 tC/ha to three quarters of 200, and the soil regains a quarter of 98.
        AssertCurve(book, LandHistory.Abandonment, [(-100 * (150 - 3), 40), (-100 * 24.5, 40)]);
    }

    [Fact]
    public void A_harvest_in_carbon_is_the_harvest_of_the_area_that_holds_it()
    {
        var book = new LandBook([new(Tropical, [1000, 0, 0, 0])], Parameters);

        Assert.Equal(
            10, book.Advance([new Transition(LandSource.Natural, LandTarget.Harvest, 0, FelledMgc: 2000)]).MovedHa(LandHistory.Harvest), 9);

        AssertCurve(book, LandHistory.Harvest, [(2000 * 0.33, 5), (2000 * 0.67 * 0.897, 1), (2000 * 0.67 * 0.103, 10), (-10 * 150, 40)]);
    }

    [Fact]
    public void Demands_beyond_a_source_are_cut_in_proportion_and_counted()
    {
        var book = new LandBook([new(Tropical, [60, 0, 0, 0]), new(Grass, [40, 0, 0, 0])], Parameters);

        LandFlows flows = book.Advance(
        [
            new(LandSource.Primary, LandTarget.Crop, 150), new(LandSource.Primary, LandTarget.Pasture, 50),
            new(LandSource.Crop, LandTarget.Secondary, 7), new(LandSource.Secondary, LandTarget.Harvest, 0, FelledMgc: 9),
        ]);

        Assert.Equal([0, 0, 25, 75], Enum.GetValues<LandCover>().Select(cover => Math.Round(book.AreaHa(cover), 9)));
        Assert.Equal((107, 9), (Math.Round(flows.CappedHa, 9), flows.CappedHarvestMgc));
    }

    [Fact]
    public void Shifting_cultivation_takes_fallow_before_primary_land()
    {
        var book = new LandBook([new(Tropical, [100, 30, 0, 0])], Parameters);

        book.Advance([new(LandSource.Fallow, LandTarget.Crop, 25), new(LandSource.Secondary, LandTarget.Pasture, 10)]);

        Assert.Equal([95, 0, 10, 25], Enum.GetValues<LandCover>().Select(cover => Math.Round(book.AreaHa(cover), 9)));
    }

    [Fact]
    public void Observed_carbon_is_shared_as_the_models_own_and_only_among_woody_land()
    {
        var book = new LandBook([new(Tropical, [10, 20, 5, 5]), new(Grass, [40, 0, 0, 0])], Parameters);

        // The model has 10 * 200 + 20 * 150 = 5,000 MgC, and half of that is seen. Grass comes first by name.
        Assert.Equal([double.NaN, double.NaN, 100, 75], book.Apportion(2500));
    }

    [Fact]
    public void Legacy_from_before_the_first_assimilation_is_kept_apart_from_that_since()
    {
        Transition[] clearing = [new(LandSource.Primary, LandTarget.Pasture, 100)];
        var both = new LandBook([new(Tropical, [1000, 0, 0, 0])], Parameters);
        both.Advance(clearing);
        both.Assimilate(both.Apportion(900 * 100));
        LandBook onlyEarly = both.Copy();
        both.Advance(clearing);
        onlyEarly.Advance([]);
        Array.ForEach([both, onlyEarly], book => book.Advance([]));

        (LandFlows withLate, LandFlows without) = (both.Advance([]), onlyEarly.Advance([]));

        Assert.Equal(without.TotalMgc, withLate.EarlyLegacyMgc, 9);

        // The second clearing is at the observed 100 tC/ha, and this is its second year.
        double late = Flux(2, [(10_000 * 0.33, 5), (10_000 * 0.67 * 0.897, 1), (10_000 * 0.67 * 0.103, 10), (-700, 10)]);
        Assert.Equal(late, withLate.LegacyMgc(LandHistory.Clearing) - withLate.EarlyLegacyMgc, 8);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void A_hole_in_a_plane_is_filled_exactly(int radius)
    {
        double ValueAt(int row, int column) =>
            Math.Max(Math.Abs(row), Math.Abs(column - 1)) <= radius || (row + column) % 3 == 0 ? double.NaN : 50 + (3 * row) - (7 * column);

        Assert.Equal(
            50, new HoleFiller().Fill((row, column) => radius == 4 && column == 5 ? 15 + (3 * row) : ValueAt(row, column))!.Value, 12);
    }

    [Fact]
    public void A_hole_that_nothing_encloses_takes_its_nearest_neighbours_mean()
    {
        Assert.Equal(20, new HoleFiller().Fill((row, column) => column < 2 ? double.NaN : (10 * column) + row));
        Assert.Null(new HoleFiller().Fill((_, _) => double.NaN));
    }

    [Fact]
    public void The_percentile_is_of_each_pft_and_cover_under_the_uniform_threshold()
    {
        CellDensities[] cells =
        [
            .. from value in Enumerable.Range(1, 200).Concat([375, 900])
               select new CellDensities(default, [2 * Tropical, (2 * Tropical) + 1], [value, value > 100 ? double.NaN : value]),
        ];

        Assert.Equal(
            [("tropical_evergreen.primary", 198.01), ("tropical_evergreen.secondary", 99.01)],
            Thresholds.Fit(cells, new BookkeepingSettings(), Parameters).Select(limit => (limit.Key, limit.Value)));
    }

    [Fact]
    public void The_statistics_of_a_series_are_those_worked_by_hand()
    {
        (double Observed, double Assimilated, double Environment, double Rain)[] years =
            [(10, 11, double.NaN, 2), (12, 10, -1, 5), (14, 15, -2, 4), (13, 12, -3, 9), (15, 17, -6, 5)];
        Attribution?[] rows = Array.ConvertAll(years, year =>
        {
            var row = Attribution.Unknown(climateLayers: 1);
            (row[Entry.MappedHa], row[Entry.ObservedHa], row[Entry.ClimateHa], row[Entry.ClimateHa + 1]) = (1, 1, 1, year.Rain);
            (row[Entry.ObservedMgc], row[Entry.AssimilatedMgc]) = (year.Observed, year.Assimilated);
            row[Entry.UniformEnvironmentMgc] = row[Entry.PercentileEnvironmentMgc] = year.Environment;
            return (Attribution?)row;
        });

        var series = new AttributionSeries(new ZoneOrCell("all"), rows, new TrendSettings());

        Assert.Equal((75, -0.2), (series.Summary().TrendAgreementPct, series.Summary().MeanBiasMgc));
        Assert.Equal(Math.Sqrt(14 / 3.0) / 3, series.Summary().Environment!.Cv!.Value, 12);

        // Less their trends of 1.4 and 1, biomass ranks 3 2 5 1 4 and rain 2.5 4 2.5 5 1. Pearson's r of those is -8 / sqrt(10 * 9.5).
        Assert.Equal(-8 / Math.Sqrt(95), series.Correlate("rain", 0).Spearman!.Value, 12);
    }

    private static Transition[] RandomTransitions(Random random) =>
    [
        .. Enumerable.Range(0, random.Next(6))
            .Select(_ => new Transition((LandSource)random.Next(6), (LandTarget)random.Next(4), Math.Pow(10, 4 * random.NextDouble())))
            .Select(move => random.Next(4) == 0 ? move with { AreaHa = 0, FelledMgc = 30 * move.AreaHa } : move)
            .Select(move => random.Next(3) == 0 ? move with { Pft = random.Next(Parameters.Pfts.Count) } : move)
            .Where(move => move.Problem is null),
    ];

    /// <summary>In a year after a transition, of pools that it left with so much excess and such linear times.</summary>
    private static double Flux(int year, (double Mgc, double Years)[] pools) =>
        pools.Sum(pool => pool.Mgc * (Math.Exp(-(year - 1) / (0.534 * pool.Years)) - Math.Exp(-year / (0.534 * pool.Years))));

    private static void AssertCurve(LandBook book, LandHistory history, (double Mgc, double Years)[] pools)
    {
        for (int year = 1; year <= 300; year++)
        {
            LandFlows flows = book.Advance([]);
            Assert.Equal(Flux(year, pools), flows.TotalMgc, 1e-9);
            Assert.Equal(flows.TotalMgc, year == 1 ? flows.ImmediateMgc(history) : flows.LegacyMgc(history));
        }
    }
}
