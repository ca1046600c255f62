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
        var locatedByRow = new SortedDictionary<int, List<Patch>>();
        foreach (Patch patch in patches)
        {
            if (patch is ShapePatch { IsDiffuse: true } diffuse)
            {
                AddDiffuse(diffuse, region, tile, cells);
                continue;
            }

            foreach (int row in RowsOf(patch, region, tile))
            {
                locatedByRow.TryAdd(row, []);
                locatedByRow[row].Add(patch);
            }
        }

        // A row of cells at a time, so that a vast polygon never needs all of a tile's subcells in memory.
        foreach ((int row, List<Patch> located) in locatedByRow)
        {
            AddLocated(located, region, region.WindowOf(tile) with { FirstRow = row, EndRow = row + 1 }, cells);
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

    private static IEnumerable<int> RowsOf(Patch patch, Region region, Tile tile) => patch is SubcellPatch small
        ? [region.CellOfSubcell(small.Subcell).Row]
        : WindowsOf((ShapePatch)patch, region, region.WindowOf(tile))
        .Take(1)
        .SelectMany(part => Enumerable.Range(part.FirstRow, part.Rows));

    private static void AddDiffuse(ShapePatch patch, Region region, Tile tile, Dictionary<int, DisturbedArea> cells)
    {
        foreach (CellWindow window in WindowsOf(patch, region, region.WindowOf(tile)))
        {
            foreach ((Cell cell, double areaHa) in Coverage.ByCell(patch.Shape, region.Grid, window))
            {
                CollectionsMarshal.GetValueRefOrAddDefault(cells, region.IndexInTile(cell), out _) += AreaOf(patch.Kind, areaHa * patch.Share);
            }
        }
    }

    private static void AddLocated(List<Patch> patches, Region region, CellWindow row, Dictionary<int, DisturbedArea> cells)
    {
        var subcells = new Dictionary<Cell, DisturbedArea>();
        foreach ((Cell subcell, DisturbedArea area) in patches.SelectMany(patch => BySubcell(patch, region, row)))
        {
            CollectionsMarshal.GetValueRefOrAddDefault(subcells, subcell, out _) += area;
        }

        foreach ((Cell subcell, DisturbedArea reported) in subcells.OrderBy(entry => region.Subcells.IdOf(entry.Key)))
        {
            int index = region.IndexInTile(region.CellOfSubcell(subcell));
            CollectionsMarshal.GetValueRefOrAddDefault(cells, index, out _) +=
                Overlap.WithinSubcell(reported, region.Subcells.AreaHa(subcell.Row));
        }
    }

    private static IEnumerable<(Cell Subcell, DisturbedArea Area)> BySubcell(Patch patch, Region region, CellWindow row)
    {
        if (patch is SubcellPatch small)
        {
            return [(small.Subcell, AreaOf(small.Kind, small.AreaHa))];
        }

        var shaped = (ShapePatch)patch;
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
