using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Carbon.Uncertainty;

/// <summary>Adds up the residuals of some cells of one tile, with their covariances.</summary>
internal sealed class ResidualTally(BlockCorrelation correlation, Cell[] cells, int coarseSide)
{
    private readonly BlockLoads fine = new(cells, Math.Min(correlation.FineSide, coarseSide), correlation);
    private readonly BlockLoads coarse = new(cells, coarseSide, correlation);
    private PerMeasure variances;

    /// <param name="loads">The cell's SDs, times its share.</param>
    public void Add(int member, in PerMeasure loads)
    {
        variances += (1 - fine.Within[fine.BlockOf[member]]) * loads * loads;
        fine.Loads[fine.BlockOf[member]] += loads;
        coarse.Loads[coarse.BlockOf[member]] += loads;
    }

    /// <summary>The variances of the sums, and the blocks that may covary with other tiles. It then starts again from nothing.</summary>
    public (PerMeasure Variances, Blocks Edge) Take()
    {
        for (int block = 0; block < fine.Loads.Length; block++)
        {
            variances += fine.Within[block] * fine.Loads[block] * fine.Loads[block];
        }

        PerMeasure whole = variances + correlation.Between(new Blocks(fine.Places, fine.Loads), fine.Side, acrossTilesOnly: false);
        int[] outer = Array.FindAll(coarse.ReachingOut, block => coarse.Loads[block] != default);
        var edge = new Blocks(
            Array.ConvertAll(outer, block => coarse.Places[block]), Array.ConvertAll(outer, block => coarse.Loads[block]));
        variances = default;
        Array.Clear(fine.Loads);
        Array.Clear(coarse.Loads);
        return (whole, edge);
    }

    /// <summary>The blocks of one size that the cells lie in.</summary>
    private sealed class BlockLoads
    {
        public BlockLoads(Cell[] cells, int side, BlockCorrelation correlation)
        {
            long[] keys = Array.ConvertAll(cells, cell => Blocks.KeyOf(new Cell(cell.Row / side, cell.Column / side)));
            long[] distinct = [.. keys.Distinct().Order()];
            Side = side;
            Places = Array.ConvertAll(distinct, Blocks.PlaceOf);
            BlockOf = Array.ConvertAll(keys, key => distinct.AsSpan().BinarySearch(key));
            Within = Array.ConvertAll(Places, place => correlation.Within(side, place.Row));
            ReachingOut = [.. Enumerable.Range(0, Places.Length).Where(block => correlation.ReachesOut(Places[block], side))];
            Loads = new PerMeasure[Places.Length];
        }

        public int Side { get; }

        public Cell[] Places { get; }

        public int[] BlockOf { get; }

        public double[] Within { get; }

        public int[] ReachingOut { get; }

        public PerMeasure[] Loads { get; }
    }
}
