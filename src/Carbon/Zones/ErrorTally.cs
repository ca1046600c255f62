using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Carbon.Zones;

/// <summary>Adds up the errors of one zone's cells in one tile, a year at a time.</summary>
internal sealed class ErrorTally(BlockCorrelation correlation, int sources, Cell[] cells, int coarseSide)
{
    private readonly BlockLoads fine = new(cells, Math.Min(correlation.FineSide, coarseSide), correlation);
    private readonly BlockLoads coarse = new(cells, coarseSide, correlation);
    private PerMeasure[] shared = new PerMeasure[sources];
    private PerMeasure replicateVariances;
    private PerMeasure residualVariances;

    public void Add(int member, double share, CellError error)
    {
        PerMeasure loads = share * error.ResidualSds;
        error.AddShared(share, shared);
        replicateVariances += share * share * error.ReplicateVariances;
        residualVariances += (1 - fine.Within[fine.BlockOf[member]]) * loads * loads;
        fine.Loads[fine.BlockOf[member]] += loads;
        coarse.Loads[coarse.BlockOf[member]] += loads;
    }

    public ErrorSums Take()
    {
        for (int block = 0; block < fine.Loads.Length; block++)
        {
            residualVariances += fine.Within[block] * fine.Loads[block] * fine.Loads[block];
        }

        residualVariances += correlation.Between(new Blocks(fine.Places, fine.Loads), fine.Side, acrossTilesOnly: false);
        int[] outer = Array.FindAll(coarse.ReachingOut, block => coarse.Loads[block] != default);
        var edge = new Blocks(
            Array.ConvertAll(outer, block => coarse.Places[block]), Array.ConvertAll(outer, block => coarse.Loads[block]));
        var sums = new ErrorSums(shared, replicateVariances, residualVariances, edge);

        (shared, replicateVariances, residualVariances) = (new PerMeasure[sources], default, default);
        Array.Clear(fine.Loads);
        Array.Clear(coarse.Loads);
        return sums;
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
