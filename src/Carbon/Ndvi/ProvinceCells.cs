using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Disturbances;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Carbon.Ndvi;

public static class ProvinceCells
{
    /// <summary>A province's hectares in each cell of a tile: by its outline, or else the whole cells that have its code.</summary>
    /// <param name="covariates">Of its year. Read only if it has no outline.</param>
    public static IEnumerable<(int Index, double AreaHa)> Of(
        InventoryRecord province, Region region, Tile tile, Func<Covariates> covariates)
    {
        if (province.Shape is Shape shape)
        {
            return
                from window in region.Clip(region.Grid.Cover(shape.Bounds).Intersect(region.WindowOf(tile)))
                from part in Coverage.ByCell(shape, region.Grid, window)
                select (region.IndexInTile(part.Cell), part.AreaHa);
        }

        (double code, Covariates layers) = (province.Code!.Value, covariates());
        double[]? annual = layers.PlaneOf(new Layer(KnownLayers.Province, IsAnnual: true));
        double[]? timeless = layers.PlaneOf(new Layer(KnownLayers.Province, IsAnnual: false));
        return
            from index in Enumerable.Range(0, annual?.Contains(code) == true || timeless?.Contains(code) == true ? layers.Cells : 0)
            where layers.Value(KnownLayers.Province, index) == code
            select (index, region.Grid.AreaHa(region.CellOf(tile, index).Row));
    }
}
