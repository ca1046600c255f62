using System.Globalization;
using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Tests.Contracts;

public sealed class GridTests
{
    private static readonly Grid Tenth = Grid.WithResolution(0.1)!;

    [Theory]
    [InlineData(0, 12_309.07)]
    [InlineData(60, 6_207.47)]
    [InlineData(-60.1, 6_207.47)]
    public void A_cell_has_its_area_on_the_ellipsoid(double south, double areaHa) =>
        Assert.Equal(areaHa, Tenth.AreaHa(Tenth.CellAt(south, 0).Row), tolerance: 0.005);

    /// <summary>The surface of the WGS84 ellipsoid, 2 pi a^2 (1 + (1 - e^2) atanh(e) / e), is 510,065,621.724 km2.</summary>
    [Fact]
    public void The_cells_add_up_to_the_earth() =>
        Assert.Equal(51_006_562_172.4, Enumerable.Range(0, Tenth.Rows).Sum(Tenth.AreaHa) * Tenth.Columns, tolerance: 1);

    [Theory]
    [InlineData("0.1")]
    [InlineData("0.25")]
    [InlineData("0.001")]
    public void A_cell_owns_its_west_edge_exactly_for_every_decimal_spelling(string resolution)
    {
        decimal step = decimal.Parse(resolution, CultureInfo.InvariantCulture);
        Grid grid = Grid.WithResolution((double)step)!;
        for (int column = 1; column < grid.Columns; column++)
        {
            double edge = double.Parse((-180 + (column * step)).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
            Assert.True(
                (column, column - 1) == (grid.CellAt(0, edge).Column, grid.CellAt(0, Math.BitDecrement(edge)).Column), $"at {edge}");
        }
    }

    [Fact]
    public void The_pole_and_the_antimeridian_have_a_cell() => Assert.Equal(new Cell(1799, 0), Tenth.CellAt(90, 180));

    [Fact]
    public void A_box_may_cross_the_antimeridian()
    {
        var region = new Region(Tenth, new Box(179, -1, -179, 1), tileCells: 50, subcellsPerDegree: 240);

        Assert.Equal(
            [false, true, true, true, false, false],
            ((double[])[178.99, 179, 180, -179.01, -179, 0]).Select(lon => region.Contains(Tenth.CellAt(0, lon))));
    }
}
