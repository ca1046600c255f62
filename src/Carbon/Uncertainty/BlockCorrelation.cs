using System.Collections.Concurrent;
using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Carbon.Uncertainty;

/// <summary>
/// Sums the covariances of residuals (Xu et al. 2021, Eq. 14) over pairs of blocks within the range, and not over all pairs of cells.
/// Two blocks have the mean correlation of their cells, so the sum is exact where the SDs are even within a block.
/// </summary>
public sealed class BlockCorrelation(SpatialCorrelation correlation, Region region)
{
    /// <summary>Blocks this much smaller than the range hardly blur it.</summary>
    private const int BlocksPerRange = 4;
    private const int OffsetsTried = 12;

    private readonly double cellKm = SpatialCorrelation.CellKm(region.Grid);
    private readonly ConcurrentDictionary<(int Side, int Row, int RowsApart), double[]> profiles = [];

    /// <summary>The side, in cells, of the blocks that are used within a tile.</summary>
    internal int FineSide => SideUpTo(correlation.RangeKm / cellKm / BlocksPerRange);

    /// <summary>The side of those that a tile hands to a commit: the same, but not so small that there are hundreds.</summary>
    internal int CoarseSide => SideUpTo(Math.Max(correlation.RangeKm / cellKm / BlocksPerRange, region.TileCells / 10.0));

    /// <summary>Whether a block is within the range of its tile's edge. Any other has no covariance with another tile.</summary>
    internal bool ReachesOut(Cell block, int side)
    {
        int perTile = region.TileCells / side;
        int ToEdge(int place) => Math.Min(place % perTile, perTile - 1 - (place % perTile)) * side;
        double aspect = SpatialCorrelation.Aspect(region.Grid, (block.Row + 0.5) * side);
        return cellKm * Math.Min(ToEdge(block.Row), aspect * ToEdge(block.Column)) < correlation.RangeKm;
    }

    /// <summary>The mean correlation of two different cells of one block.</summary>
    internal double Within(int side, int row) => side == 1 ? 0 : Profile(side, row, 0)[0];

    /// <summary>What the covariances between different blocks add to the variance of their sum.</summary>
    /// <param name="acrossTilesOnly">Leaves out the pairs that lie in one tile.</param>
    internal PerMeasure Between(Blocks blocks, int side, bool acrossTilesOnly)
    {
        List<Range> rows = blocks.Rows();
        int RowAt(int index) => blocks.Places[rows[index].Start].Row;
        PerMeasure sum = default;
        for (int south = 0; south < rows.Count; south++)
        {
            int row = RowAt(south);
            for (int north = south; north < rows.Count && Profile(side, row, RowAt(north) - row) is [_, ..] profile; north++)
            {
                sum += BetweenRows(blocks, rows[south], rows[north], profile, side, acrossTilesOnly);
            }
        }

        return 2 * sum;
    }

    /// <summary>Blocks must not straddle tiles, so their side divides a tile's.</summary>
    private int SideUpTo(double cells) =>
        Enumerable.Range(1, region.TileCells).Last(side => region.TileCells % side == 0 && side <= Math.Max(1, cells));

    private PerMeasure BetweenRows(Blocks blocks, Range south, Range north, double[] profile, int side, bool acrossTilesOnly)
    {
        (Cell[] places, PerMeasure[] loads) = blocks;
        int perTile = region.TileCells / side;
        int roundTheGlobe = (region.Grid.Columns + side - 1) / side;
        bool skipsOwnTile = acrossTilesOnly && places[south.Start].Row / perTile == places[north.Start].Row / perTile;
        (int first, int end) = (north.Start.Value, north.End.Value);
        PerMeasure sum = default;
        for (int one = south.Start.Value; one < south.End.Value; one++)
        {
            int column = places[one].Column;
            while (first < end && places[first].Column <= column - profile.Length)
            {
                first++;
            }

            bool nearAntimeridian = column < profile.Length || column + profile.Length > roundTheGlobe;
            int lastColumn = nearAntimeridian ? int.MaxValue : column + profile.Length - 1;
            int tileStart = column - (column % perTile);

            // Within one row, a pair is counted from its western block.
            int start = Math.Max(one + 1, nearAntimeridian ? north.Start.Value : first);
            PerMeasure near = default;
            for (int other = start; other < end && places[other].Column <= lastColumn; other++)
            {
                int apart = Math.Abs(places[other].Column - column);
                apart = Math.Min(apart, roundTheGlobe - apart);
                if (apart < profile.Length && !(skipsOwnTile && (uint)(places[other].Column - tileStart) < perTile))
                {
                    near += profile[apart] * loads[other];
                }
            }

            sum += near * loads[one];
        }

        return sum;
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

        // The large blocks of a fine grid are sampled, evenly about their centre.
        int step = (side + OffsetsTried - 1) / OffsetsTried;
        int first = -((side - 1) / step * step);
        for (int up = first; up < side; up += step)
        {
            for (int across = first; across < side; across += step)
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
