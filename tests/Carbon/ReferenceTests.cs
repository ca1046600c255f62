using StreamCarbon.Carbon.Accounts;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Tests.Carbon;

public sealed class ReferenceTests
{
    private static readonly AccountSettings Settings = new() { Period = new Period(2010, 2018) };
    private static readonly Cell Here = new(900, 1800);

    /// <summary>Each visit has 10 Mg/ha for each year since 2000, and a variance of 9.</summary>
    [Theory]
    [InlineData(18, 2010, 2018)]
    [InlineData(18, 2008, 2010, 2014, 2018, 2019)]
    [InlineData(72, 2012, 2016)]
    [InlineData(11.52, 2009, 2011, 2017, 2019)]
    public void The_visits_nearest_the_ends_are_stretched_to_the_period(double variance, params int[] years)
    {
        Remeasurement change = Assert.Single(Pair(years.Select(year => Visit(1, year, 10 * (year - 2000)))));

        Assert.Equal(80, change.ChangeMgHa, tolerance: 1e-9);
        Assert.Equal(variance, change.Variance, tolerance: 1e-9);
    }

    [Fact]
    public void A_cell_has_the_mean_of_its_places_and_no_others_are_paired()
    {
        Visit[] visits =
        [
            Visit(1, 2010, 100), Visit(1, 2018, 110), Visit(2, 2010, 300), Visit(2, 2018, 270),
            Visit(3, 2010, 5), Visit(4, 2018, 500),
            Visit(5, 2007, 5), Visit(5, 2018, 500),
            Visit(6, 2010, 5), Visit(6, 2018, 500) with { Cell = new Cell(905, 1800) },
        ];

        Assert.Equal([new Remeasurement(Here, OpeningMgHa: 200, ChangeMgHa: -10, Variance: 9)], Pair(visits));
    }

    [Fact]
    public void Weights_are_inverse_variances_and_the_median_where_none_is_known()
    {
        Reference Row(double variance, int column) => new(
            new Remeasurement(new Cell(0, column), 0, 0, variance), new PeriodCell(new Cell(0, column), "", default, 0, 0, [1]));

        var references = new ReferenceSet([], [.. new[] { 1, 1, 4, 4, 16, double.NaN, 0 }.Select(Row)]);

        Assert.Equal([4, 4, 1, 1, 0.25, 1, 4], references.Weights());
    }

    [Theory]
    [InlineData(62, 0, "broadleaved")]
    [InlineData(71, double.NaN, "coniferous")]
    [InlineData(100, 0.4, "mixed")]
    [InlineData(170, 0, "mangroves")]
    [InlineData(121, 1, "other woody")]
    [InlineData(50, 1, "plantation")]
    [InlineData(231, 0, "unmapped code 231")]
    [InlineData(double.NaN, 0, "no land cover")]
    public void Every_code_has_a_class(double code, double plantation, string name) =>
        Assert.Equal(name, new LandClasses(Settings).Of(code, plantation));

    [Theory]
    [InlineData("forest", "CODE=CLASS")]
    [InlineData("9-3=forest", "FIRST-LAST=CLASS")]
    [InlineData("x=forest", "whole number")]
    [InlineData("3=forest", "accounts.forest_classes names \"broadleaved\"")]
    [InlineData("2=forest", "already has a class")]
    public void A_bad_mapping_is_named(string entry, string cause) => Assert.Contains(
        cause, Assert.Throws<InputException>(() => new LandClasses(Settings with { Classes = ["1-2=grass", entry] })).Message);

    [Fact]
    public void Two_surveys_may_give_their_plots_the_same_names()
    {
        var far = new Cell(900, 1805);
        Visit[] visits =
            [Visit(1, 2010, 100), Visit(1, 2010, 300) with { Cell = far }, Visit(1, 2018, 270) with { Cell = far }, Visit(1, 2018, 110)];

        Assert.Equal([(Here, 10), (far, -30)], Pair(visits).Select(change => (change.Cell, change.ChangeMgHa)));
    }

    private static Visit Visit(ulong site, int year, double agbMgHa) => new(site, agbMgHa, Variance: 9, Here, year, PlaceKind.Named);

    private static Remeasurement[] Pair(IEnumerable<Visit> visits) => Visits.Pair([visits], Settings, new Grid(Rows: 1800));
}
