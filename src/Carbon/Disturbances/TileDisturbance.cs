using System.Runtime.InteropServices;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Disturbances;

/// <summary>The area disturbed in one cell of a tile.</summary>
/// <param name="Index">The cell's place in the tile.</param>
public readonly record struct DisturbedCell(int Index, DisturbedArea Area);

/// <summary>Turns a tile's patches of one year into areas by cell.</summary>
public static class TileDisturbance
{
    /// <param name="patches">In a fixed order, since the last bits of a sum depend on it.</param>
    /// <returns>The cells with any disturbance, in order.</returns>
    public static DisturbedCell[] Aggregate(IEnumerable<Patch> patches, Region region, Tile tile)
    {
        var cells = new Dictionary<int, DisturbedArea>();
        CellWindow window = region.WindowOf(tile);
        var locatedByRow = new List<Patch>?[window.Rows];
        foreach (Patch patch in patches)
        {
            if (patch is SubcellPatch small)
            {
                (locatedByRow[region.CellOfSubcell(small.Subcell).Row - window.FirstRow] ??= []).Add(patch);
            }
            else if (patch is ShapePatch { IsDiffuse: true } diffuse)
            {
                AddDiffuse(diffuse, region, tile, cells);
            }
            else
            {
                foreach (int row in RowsOf((ShapePatch)patch, region, window))
                {
                    (locatedByRow[row - window.FirstRow] ??= []).Add(patch);
                }
            }
        }

        // A row of cells at a time, so that a vast polygon never needs all of a tile's subcells in memory.
        var subcells = new Dictionary<long, DisturbedArea>();
        for (int row = window.FirstRow; row < window.EndRow; row++)
        {
            if (locatedByRow[row - window.FirstRow] is List<Patch> located)
            {
                AddLocated(located, region, window with { FirstRow = row, EndRow = row + 1 }, subcells);
                MoveToCells(subcells, region, cells);
            }
        }

        return
        [
            .. from index in cells.Keys.Order()
               let area = Round(cells[index])
               where area != default
               select new DisturbedCell(index, Overlap.WithinCell(area, region.Grid.AreaHa(region.CellOf(tile, index).Row))),
        ];
    }

    private static IEnumerable<CellWindow> WindowsOf(ShapePatch patch, Region region, CellWindow within) =>
        region.Clip(region.Grid.Cover(patch.Shape.Bounds).Intersect(within));

    private static IEnumerable<int> RowsOf(ShapePatch patch, Region region, CellWindow tile) =>
        WindowsOf(patch, region, tile).Take(1).SelectMany(part => Enumerable.Range(part.FirstRow, part.Rows));

    private static void AddDiffuse(ShapePatch patch, Region region, Tile tile, Dictionary<int, DisturbedArea> cells)
    {
        foreach (CellWindow window in WindowsOf(patch, region, region.WindowOf(tile)))
        {
            foreach ((Cell cell, double areaHa) in Coverage.ByCell(patch.Shape, region.Grid, window))
            {
                Add(cells, region.IndexInTile(cell), AreaOf(patch.Kind, areaHa * patch.Share));
            }
        }
    }

    /// <param name="subcells">By their ids.</param>
    private static void AddLocated(List<Patch> patches, Region region, CellWindow row, Dictionary<long, DisturbedArea> subcells)
    {
        foreach (Patch patch in patches)
        {
            if (patch is SubcellPatch small)
            {
                Add(subcells, region.Subcells.IdOf(small.Subcell), AreaOf(small.Kind, small.AreaHa));
                continue;
            }

            foreach ((Cell subcell, DisturbedArea area) in BySubcell((ShapePatch)patch, region, row))
            {
                Add(subcells, region.Subcells.IdOf(subcell), area);
            }
        }
    }

    private static void MoveToCells(Dictionary<long, DisturbedArea> subcells, Region region, Dictionary<int, DisturbedArea> cells)
    {
        long[] ids = [.. subcells.Keys];
        Array.Sort(ids);
        foreach (long id in ids)
        {
            Cell subcell = region.Subcells.CellWithId(id)!.Value;
            DisturbedArea counted = Overlap.WithinSubcell(subcells[id], region.Subcells.AreaHa(subcell.Row));
            Add(cells, region.IndexInTile(region.CellOfSubcell(subcell)), counted);
        }

        subcells.Clear();
    }

    private static void Add<TKey>(Dictionary<TKey, DisturbedArea> sums, TKey key, DisturbedArea area)
        where TKey : notnull => CollectionsMarshal.GetValueRefOrAddDefault(sums, key, out _) += area;

    private static IEnumerable<(Cell Subcell, DisturbedArea Area)> BySubcell(ShapePatch shaped, Region region, CellWindow row)
    {
        double kept = Math.Min(shaped.Share, 1);
        return
            from window in WindowsOf(shaped, region, row)
            let subcells = window.Refine(region.SubcellsPerSide).Intersect(region.Subcells.Cover(shaped.Shape.Bounds))
            from part in Coverage.ByCell(shaped.Shape, region.Subcells, subcells)
            select (part.Cell, AreaOf(shaped.Kind, part.AreaHa * kept) with { CappedHa = part.AreaHa * (shaped.Share - kept) });
    }

    private static DisturbedArea AreaOf(DisturbanceKind kind, double areaHa) => kind switch
    {
        DisturbanceKind.Clearing => new() { ClearedHa = areaHa },
        DisturbanceKind.ForestFire => new() { BurnedForestHa = areaHa },
        DisturbanceKind.NonForestFire => new() { BurnedNonForestHa = areaHa },
        DisturbanceKind.Fire => new() { BurnedUnknownHa = areaHa },
        DisturbanceKind.Degradation => new() { DegradedHa = areaHa },
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    /// <summary>To a hundredth of a square metre, which removes the rounding noise of cutting shapes into subcells.</summary>
    private static DisturbedArea Round(DisturbedArea area)
    {
        static double Hectares(double value) => Math.Max(0, Math.Round(value, 6));

        return new DisturbedArea(
            Hectares(area.ClearedHa),
            Hectares(area.BurnedForestHa),
            Hectares(area.BurnedNonForestHa),
            Hectares(area.BurnedUnknownHa),
            Hectares(area.DegradedHa),
            Hectares(area.CappedHa));
    }
}
