using System.Collections.Concurrent;
using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Carbon.Uncertainty;

/// <summary>A square of cells, counted like them, with the sum of its cells' residual SDs for each measure.</summary>
public sealed record Block(Cell Place, double[] Loads);

/// <summary>
/// Sums the covariances of residuals (Xu et al. 2021, Eq. 14) over pairs of blocks within the range, and not over all pairs of cells.
/// Two blocks have the mean correlation of their cells, so the sum is exact where the SDs are even within a block.
/// </summary>
public sealed class BlockCorrelation(SpatialCorrelation correlation, Region region)
{
    /// <summary>Blocks this much smaller than the range hardly blur it.</summary>
    private const int BlocksPerRange = 4;

    private readonly double cellKm = SpatialCorrelation.CellKm(region.Grid);
    private readonly ConcurrentDictionary<(int Side, int Row, int RowsApart), double[]> profiles = [];

    /// <summary>The side, in cells, of the blocks that are used within a tile.</summary>
    internal int FineSide => SideUpTo(correlation.RangeKm / cellKm / BlocksPerRange);

    /// <summary>The side of those that a tile hands to a commit: the same, but not so small that there are hundreds.</summary>
    internal int CoarseSide => SideUpTo(Math.Max(correlation.RangeKm / cellKm / BlocksPerRange, region.TileCells / 10.0));

    /// <summary>Whether a block is within the range of its tile's edge. Any other has no covariance with another tile.</summary>
    internal bool ReachesOut(Block block, int side)
    {
        int perTile = region.TileCells / side;
        int ToEdge(int place) => Math.Min(place % perTile, perTile - 1 - (place % perTile)) * side;
        double aspect = SpatialCorrelation.Aspect(region.Grid, (block.Place.Row + 0.5) * side);
        return cellKm * Math.Min(ToEdge(block.Place.Row), aspect * ToEdge(block.Place.Column)) < correlation.RangeKm;
    }

    /// <summary>The mean correlation of two different cells of one block.</summary>
    internal double Within(int side, int row) => side == 1 ? 0 : Profile(side, row, 0)[0];

    /// <summary>Adds the covariances between different blocks to the variances.</summary>
    /// <param name="acrossTilesOnly">Leaves out the pairs that lie in one tile.</param>
    internal void AddBetween(IEnumerable<Block> blocks, int side, bool acrossTilesOnly, double[] variances)
    {
        Block[][] rows =
        [
            .. blocks.OrderBy(block => (block.Place.Row, block.Place.Column)).GroupBy(block => block.Place.Row, (_, row) => row.ToArray()),
        ];
        for (int south = 0; south < rows.Length; south++)
        {
            int row = rows[south][0].Place.Row;
            for (int north = south; north < rows.Length && Profile(side, row, rows[north][0].Place.Row - row) is [_, ..] profile; north++)
            {
                AddRows(rows[south], rows[north], profile, side, acrossTilesOnly, variances);
            }
        }
    }

    /// <summary>Blocks must not straddle tiles, so their side divides a tile's.</summary>
    private int SideUpTo(double cells) =>
        Enumerable.Range(1, region.TileCells).Last(side => region.TileCells % side == 0 && side <= Math.Max(1, cells));

    private void AddRows(Block[] south, Block[] north, double[] profile, int side, bool acrossTilesOnly, double[] variances)
    {
        int perTile = region.TileCells / side;
        int roundTheGlobe = (region.Grid.Columns + side - 1) / side;
        int first = 0;
        foreach (Block one in south)
        {
            int column = one.Place.Column;
            bool nearAntimeridian = column < profile.Length || column + profile.Length > roundTheGlobe;
            while (first < north.Length && north[first].Place.Column <= column - profile.Length)
            {
                first++;
            }

            int lastColumn = nearAntimeridian ? int.MaxValue : column + profile.Length - 1;
            for (int index = nearAntimeridian ? 0 : first; index < north.Length && north[index].Place.Column <= lastColumn; index++)
            {
                (Cell place, double[] loads) = north[index];
                int apart = Math.Min(Math.Abs(place.Column - column), roundTheGlobe - Math.Abs(place.Column - column));
                bool isCounted = south == north && place.Column <= column;
                bool sharesTheTile = place.Row / perTile == one.Place.Row / perTile && place.Column / perTile == column / perTile;
                if (apart < profile.Length && !isCounted && !(acrossTilesOnly && sharesTheTile))
                {
                    for (int measure = 0; measure < variances.Length; measure++)
                    {
                        variances[measure] += 2 * profile[apart] * one.Loads[measure] * loads[measure];
                    }
                }
            }
        }
    }

    /// <summary>The correlation of a block with those so many rows north of it, by columns apart, for as far as there is any.</summary>
    private double[] Profile(int side, int row, int rowsApart) => profiles.GetOrAdd((side, row, rowsApart), _ =>
    {
        double aspect = SpatialCorrelation.Aspect(region.Grid, ((row + (rowsApart / 2.0) + 0.5) * side) - 0.5);
        bool IsInRange(int columnsApart) => cellKm * double.Hypot(Gap(rowsApart), aspect * Gap(columnsApart)) < correlation.RangeKm;
        int Gap(int blocksApart) => Math.Max(0, ((blocksApart - 1) * side) + 1);

        return
        [
            .. Enumerable.Range(0, (region.Grid.Columns / side / 2) + 1)
                .TakeWhile(IsInRange)
                .Select(columns => Mean(side, rowsApart, columns, aspect)),
        ];
    });

    private double Mean(int side, int rowsApart, int columnsApart, double aspect)
    {
        double sum = 0;
        double pairs = 0;
        for (int up = 1 - side; up < side; up++)
        {
            for (int across = 1 - side; across < side; across++)
            {
                (int rows, int columns) = ((rowsApart * side) + up, (columnsApart * side) + across);
                double count = rows == 0 && columns == 0 ? 0 : (side - Math.Abs(up)) * (side - Math.Abs(across));
                sum += count * correlation.At(cellKm * double.Hypot(rows, aspect * columns));
                pairs += count;
            }
        }

        return pairs > 0 ? sum / pairs : 0;
    }
}
