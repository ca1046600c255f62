using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Carbon.Zones;

/// <summary>Adds up the errors of one zone's cells in one tile, a year at a time.</summary>
internal sealed class ErrorTally(BlockCorrelation correlation, int sources, Cell[] cells, int coarseSide)
{
    private readonly ResidualTally residuals = new(correlation, cells, coarseSide);
    private PerMeasure[] shared = new PerMeasure[sources];
    private PerMeasure replicateVariances;

    public void Add(int member, double share, CellError error)
    {
        error.AddShared(share, shared);
        replicateVariances += share * share * error.ReplicateVariances;
        residuals.Add(member, share * error.ResidualSds);
    }

    public ErrorSums Take()
    {
        (PerMeasure residualVariances, Blocks edge) = residuals.Take();
        var sums = new ErrorSums(shared, replicateVariances, residualVariances, edge);
        (shared, replicateVariances) = (new PerMeasure[sources], default);
        return sums;
    }
}
