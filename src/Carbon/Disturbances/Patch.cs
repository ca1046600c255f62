using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Carbon.Disturbances;

/// <summary>A disturbance record laid on the ground.</summary>
public abstract record Patch(DisturbanceKind Kind)
{
    /// <summary>The patch of a record at a point, or null if the point is outside the region.</summary>
    public static Patch? Of(PointDisturbance point, Region region)
    {
        Cell subcell = region.Subcells.CellAt(point.Place.Lat, point.Place.Lon);
        if (!region.Contains(region.CellOfSubcell(subcell)))
        {
            return null;
        }

        if (point.AreaHa <= region.Subcells.AreaHa(subcell.Row))
        {
            return new SubcellPatch(point.Kind, subcell, point.AreaHa);
        }

        Shape spread = PointSpread.Around(point.Place, point.AreaHa, region);
        return new ShapePatch(point.Kind, spread, point.AreaHa / spread.AreaHa());
    }

    public static Patch Of(ShapeDisturbance shaped) =>
        new ShapePatch(shaped.Kind, shaped.Shape, shaped.AreaHa / shaped.Shape.AreaHa() ?? 1);

    /// <summary>The tiles in which the patch covers some of the region.</summary>
    public abstract IEnumerable<Tile> Tiles(Region region);

    /// <summary>The hectares that it claims of one cell.</summary>
    public abstract double AreaIn(Cell cell, Region region);
}

/// <summary>An area that fits in one subcell.</summary>
public sealed record SubcellPatch(DisturbanceKind Kind, Cell Subcell, double AreaHa) : Patch(Kind)
{
    public override IEnumerable<Tile> Tiles(Region region) => [region.TileOf(region.CellOfSubcell(Subcell))];

    public override double AreaIn(Cell cell, Region region) => region.CellOfSubcell(Subcell) == cell ? AreaHa : 0;
}

/// <param name="Share">The disturbed area over the shape's own. Above 1, the record claims more than the shape holds.</param>
public sealed record ShapePatch(DisturbanceKind Kind, Shape Shape, double Share) : Patch(Kind)
{
    /// <summary>
    /// Whether the area lies at unknown places in the shape, like a district's yearly total. A stated area within 1 % of
    /// the shape's is the same ground measured in another projection.
    /// </summary>
    public bool IsDiffuse => Share < 0.99;

    public override IEnumerable<Tile> Tiles(Region region) =>
        (from part in region.Clip(region.Grid.Cover(Shape.Bounds))
         from tile in region.TilesOf(part)
         where Coverage.Overlaps(Shape, region.Grid, part.Intersect(region.WindowOf(tile)))
         select tile).Distinct();

    public override double AreaIn(Cell cell, Region region) => region.Grid.Cover(Shape.Bounds).Contains(cell)
        ? Share * Coverage.ByCell(Shape, region.Grid, new(cell.Row, cell.Row + 1, cell.Column, cell.Column + 1)).Sum(part => part.AreaHa)
        : 0;
}
