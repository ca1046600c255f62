using NetTopologySuite.Geometries;
using StreamCarbon.Carbon.Disturbances;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Tests.Carbon;

/// <summary>At the equator a cell has 12,309.07 ha, and each of its 24 x 24 subcells 21.37.</summary>
public sealed class DisturbanceTests
{
    private const double CellHa = 12_309.07;

    private static readonly Grid Grid = new(Rows: 1800);
    private static readonly Region Region = new(Grid, new Box(0, 0, 1, 1), tileCells: 4, subcellsPerDegree: 240);

    [Theory]
    [InlineData(10, 15, 20, 10, 5, 5, 0)]
    [InlineData(10, 4, 7, 10, 0, 0, 0)]
    [InlineData(0, 30, 25, 0, 21, 0, 13)]
    public void In_a_subcell_clearing_comes_before_fire_and_fire_before_degradation(
        double clearing, double fire, double degradation, double cleared, double burned, double degraded, double capped)
    {
        DisturbedArea area =
            Overlap.WithinSubcell(new() { ClearedHa = clearing, BurnedUnknownHa = fire, DegradedHa = degradation }, areaHa: 21);

        Assert.Equal((cleared, burned, degraded, capped), (area.ClearedHa, area.BurnedHa, area.DegradedHa, area.CappedHa));
    }

    [Theory]
    [InlineData(0.55, 0.55, 22)]
    [InlineData(0.4, 0.4, 90_000)]
    [InlineData(0.001, 0.999, 300_000)]
    public void A_large_point_is_spread_and_loses_no_area_at_a_tiles_edge_or_the_boxs(double lat, double lon, double areaHa)
    {
        DisturbedArea total =
            Total(Region, Patch.Of(new PointDisturbance(2000, DisturbanceKind.Fire, new Vertex(lon, lat), areaHa), Region)!);

        Assert.Equal(areaHa, total.BurnedHa, tolerance: 1e-3);
    }

    [Fact]
    public void A_point_on_the_antimeridian_spreads_to_both_sides()
    {
        var pacific = new Region(Grid, new Box(179, 0, -179, 1), tileCells: 50, subcellsPerDegree: 240);
        Patch patch = Patch.Of(new PointDisturbance(2000, DisturbanceKind.Fire, new Vertex(180, 0.5), 50_000), pacific)!;

        Assert.Equal(
            [25_000.0, 25_000], patch.Tiles(pacific)
                .Select(tile => Math.Round(TileDisturbance.Aggregate([patch], pacific, tile).Sum(cell => cell.Area.BurnedHa))));
    }

    [Fact]
    public void A_districts_total_is_shared_by_area_and_does_not_overlap_a_fire()
    {
        Patch district = Shaped(DisturbanceKind.Clearing, new Box(0, 0, 0.15, 0.1), areaHa: 300);
        Patch fire = Shaped(DisturbanceKind.Fire, new Box(0, 0, 0.05, 0.1));

        DisturbedCell[] cells = TileDisturbance.Aggregate([district, fire], Region, new Tile(225, 450));

        Assert.Equal([200.0, 100], cells.Select(cell => cell.Area.ClearedHa));
        Assert.Equal(CellHa / 2, cells[0].Area.BurnedHa, tolerance: 0.01);
    }

    [Fact]
    public void A_cell_never_loses_more_than_it_has_and_the_rest_is_counted()
    {
        var cell = new Box(0, 0, 0.1, 0.1);

        DisturbedArea total = Total(Region, Shaped(DisturbanceKind.Clearing, cell, 9_000), Shaped(DisturbanceKind.Fire, cell, 9_000));

        Assert.Equal(9_000, total.ClearedHa);
        Assert.Equal(CellHa - 9_000, total.BurnedHa, tolerance: 0.01);
        Assert.Equal(18_000 - CellHa, total.CappedHa, tolerance: 0.01);
    }

    /// <summary>Within a cell at the equator, area is in proportion to square degrees to a few parts in a million.</summary>
    [Fact]
    public void The_coverage_of_a_star_with_a_hole_matches_clipping_by_net_topology_suite()
    {
        var random = new Random(1);
        Coordinate Corner(int index, double radius) =>
            new(0.5 + (radius * Math.Cos(index * Math.Tau / 40)), radius * Math.Sin(index * Math.Tau / 40));
        LinearRing Ring(Coordinate[] corners) => new([.. corners, corners[0]]);
        LinearRing shell = Ring([.. Enumerable.Range(0, 40).Select(index => Corner(index, 0.2 + (0.25 * random.NextDouble())))]);
        LinearRing hole = Ring([.. Enumerable.Range(0, 40).Select(index => Corner(-index, 0.13))]);
        var shape = new Shape(
            [.. new[] { shell, hole }.Select(ring => Array.ConvertAll(ring.Coordinates, corner => new Vertex(corner.X, corner.Y)))]);

        var covered = Coverage.ByCell(shape, Grid, new CellWindow(897, 905, 1802, 1810)).ToDictionary();

        foreach (Cell cell in Enumerable.Range(0, 64).Select(index => new Cell(897 + (index / 8), 1802 + (index % 8))))
        {
            var square = new Envelope(Grid.West(cell.Column), Grid.West(cell.Column + 1), Grid.South(cell.Row), Grid.South(cell.Row + 1));
            double share = new Polygon(shell, [hole]).Intersection(GeometryFactory.Default.ToGeometry(square)).Area / square.Area;
            Assert.Equal(share * Grid.AreaHa(cell.Row), covered.GetValueOrDefault(cell), tolerance: 0.05);
        }
    }

    private static Patch Shaped(DisturbanceKind kind, Box box, double? areaHa = null) =>
        Patch.Of(new ShapeDisturbance(2000, kind, Shape.Rectangles(box), areaHa));

    private static DisturbedArea Total(Region region, params Patch[] patches) => patches[0].Tiles(region)
        .SelectMany(tile => TileDisturbance.Aggregate(patches, region, tile))
        .Aggregate(default(DisturbedArea), (sum, cell) => sum + cell.Area);
}
