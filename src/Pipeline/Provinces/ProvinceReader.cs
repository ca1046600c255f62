using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Ndvi;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Provinces;

/// <summary>Finds the cells of provinces, a tile at a time.</summary>
internal static class ProvinceReader
{
    /// <summary>Each record with the mean NDVI of its forest, over the years up to its own (Dong et al. 2003, section 2.3).</summary>
    public static MatchedProvince[] Match(StateView view, Settings settings, InventoryRecord[] records)
    {
        Region region = settings.Grid.ToRegion();
        var sums = new (double Ha, double Ndvi, double Lat, double InsideHa)[records.Length];
        Layer[] layers = records.Length > 0 ? [.. view.Layers()] : [];
        foreach ((TileYears tile, int province, (int Index, double AreaHa)[] cells) in Cells(view, region, records))
        {
            NdviMean mean = tile.MeanOf(records[province].Year - settings.Ndvi.MeanYears + 1, records[province].Year, layers);
            sums[province].InsideHa += cells.Sum(cell => cell.AreaHa);
            foreach ((int index, double areaHa) in
                cells.Where(cell => mean.At(cell.Index).Years > 0 && mean.ForestFraction(cell.Index) > 0))
            {
                double forestHa = areaHa * mean.ForestFraction(index);
                sums[province].Ha += forestHa;
                sums[province].Ndvi += forestHa * mean.At(index).Ndvi;
                sums[province].Lat += forestHa * region.Grid.CentreLat(region.CellOf(tile.Tile, index).Row);
            }
        }

        return
            [.. records.Zip(sums, (record, sum) => new MatchedProvince(record, sum.Ha, sum.Ndvi / sum.Ha, sum.Lat / sum.Ha, sum.InsideHa))];
    }

    /// <returns>For each tile and each record that has cells in it, the record's number and those cells.</returns>
    public static IEnumerable<(TileYears Tile, int Province, (int Index, double AreaHa)[] Cells)> Cells(
        StateView view, Region region, InventoryRecord[] records) =>
        from tile in records.Length > 0 ? TileYears.All(view, region) : []
        from record in records.Index()
        let cells = ProvinceCells.Of(record.Item, region, tile.Tile, () => tile[record.Item.Year]).ToArray()
        where cells.Length > 0
        select (tile, record.Index, cells);
}
