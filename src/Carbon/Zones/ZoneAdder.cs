using System.Runtime.InteropServices;
using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Zones;

/// <summary>Adds cells into a tile's part of each zone, and those parts into the zone's totals and SDs (Xu et al. 2021, Eq. 14).</summary>
/// <remarks>
/// Shared errors are summed source by source, and only then squared. Residuals covary by distance: within a tile that is summed
/// on fine blocks, and between tiles on coarser ones near their edges, which are single cells for a small zone.
/// </remarks>
public sealed class ZoneAdder(Region region, ZoneMap zones, ErrorModel? errors)
{
    private readonly BlockCorrelation? correlation = errors?.Spatial is SpatialCorrelation spatial ? new(spatial, region) : null;

    private int Sources => errors!.Replicates.Replicates + Sensitivity.Factors;

    /// <param name="totals">Of each cell of the tile.</param>
    /// <returns>The zones that have any stock or disturbance here.</returns>
    public ZoneSums[] SumTile(Tile tile, Totals[] totals, CellError?[] cellErrors)
    {
        var parts = new List<ZoneSums>();
        foreach (ZoneCells zone in zones.In(tile))
        {
            Totals sum = default;
            foreach ((int index, double share) in zone.Cells)
            {
                sum.Add(totals[index], share);
            }

            if (sum[Measure.Area] + sum[Measure.Unaccounted] + sum[Measure.Capped] > 0)
            {
                parts.Add(new ZoneSums(zone.Zone, sum, correlation is null ? null : SumErrors(tile, zone, cellErrors, correlation)));
            }
        }

        return [.. parts];
    }

    /// <param name="parts">Of one zone, in the order of their tiles.</param>
    public ZoneYear Combine(IReadOnlyList<ZoneSums> parts)
    {
        int zone = parts[0].Zone;
        Totals totals = default;
        foreach (ZoneSums part in parts)
        {
            totals.Add(part.Totals);
        }

        if (correlation is null)
        {
            return new ZoneYear(zone, totals, Spreads: null, [], []);
        }

        double[] Sum(Func<ErrorSums, double[]> of) =>
            parts.Select(part => of(part.Errors!)).Aggregate((sum, more) => [.. sum.Zip(more, (a, b) => a + b)]);

        double[][] shared = [.. Sum(part => part.Shared).Chunk(Sources)];
        double[] ownVariances = Sum(part => part.ReplicateVariances);
        double[] residualVariances = [.. Sum(part => part.ResidualVariances)];
        correlation.AddBetween(parts.SelectMany(part => part.Errors!.Blocks), CoarseSide(zone), acrossTilesOnly: true, residualVariances);
        Spread[] spreads = [.. shared.Select((sources, measure) => SpreadOf(sources, ownVariances[measure], residualVariances[measure]))];
        return new ZoneYear(zone, totals, spreads, shared[(int)Measure.Carbon], shared[(int)Measure.Net]);
    }

    private int CoarseSide(int zone) => Math.Min(zones.BlockSide(zone), correlation!.CoarseSide);

    private static double[] LoadsOf(Dictionary<Cell, double[]> blocks, Cell cell, int side) =>
        CollectionsMarshal.GetValueRefOrAddDefault(
            blocks, new Cell(cell.Row / side, cell.Column / side), out _) ??= new double[Totals.Uncertain];

    /// <summary>
    /// The noise of having few trees is taken out of each cell's own variance, so a zone of one cell has that cell's SD.
    /// Between cells its size is not known, and it stays in.
    /// </summary>
    private Spread SpreadOf(double[] sources, double ownVariance, double residualVariance)
    {
        ReadOnlySpan<double> replicates = sources.AsSpan(..^Sensitivity.Factors);
        ReadOnlySpan<double> factors = sources.AsSpan(^Sensitivity.Factors);
        double signalShare = errors!.Replicates.SignalShare;
        double raw = CellError.Dot(replicates, replicates);
        double model = Math.Max(raw - ((1 - signalShare) * ownVariance), signalShare * raw);
        return new Spread(Math.Sqrt(residualVariance), Math.Sqrt(model), Math.Sqrt(CellError.Dot(factors, factors)));
    }

    private ErrorSums SumErrors(Tile tile, ZoneCells zone, CellError?[] cellErrors, BlockCorrelation blocks)
    {
        int coarseSide = CoarseSide(zone.Zone);
        int fineSide = Math.Min(blocks.FineSide, coarseSide);
        (Dictionary<Cell, double[]> fine, Dictionary<Cell, double[]> coarse) = ([], []);
        (double[] shared, double[] own, double[] residual) =
            (new double[Totals.Uncertain * Sources], new double[Totals.Uncertain], new double[Totals.Uncertain]);
        foreach ((int index, double share) in zone.Cells.Where(cell => cellErrors[cell.Index] is not null))
        {
            (CellError error, Cell cell) = (cellErrors[index]!, region.CellOf(tile, index));
            (double[] fineLoads, double[] coarseLoads) = (LoadsOf(fine, cell, fineSide), LoadsOf(coarse, cell, coarseSide));
            double unshared = 1 - blocks.Within(fineSide, cell.Row / fineSide);
            for (int measure = 0; measure < Totals.Uncertain; measure++)
            {
                double load = share * error.Spreads[measure].Residual;
                error.AddShared((Measure)measure, share, shared.AsSpan(measure * Sources, Sources));
                own[measure] += share * share * error.ReplicateVariances[measure];
                residual[measure] += unshared * load * load;
                fineLoads[measure] += load;
                coarseLoads[measure] += load;
            }
        }

        Block[] fineBlocks = InOrder(fine);
        foreach ((Cell place, double[] loads) in fineBlocks)
        {
            double within = blocks.Within(fineSide, place.Row);
            for (int measure = 0; measure < Totals.Uncertain; measure++)
            {
                residual[measure] += within * loads[measure] * loads[measure];
            }
        }

        blocks.AddBetween(fineBlocks, fineSide, acrossTilesOnly: false, residual);
        return new ErrorSums(shared, own, residual, Array.FindAll(InOrder(coarse), block => blocks.ReachesOut(block, coarseSide)));
    }

    private static Block[] InOrder(Dictionary<Cell, double[]> blocks) =>
        [.. blocks.OrderBy(block => (block.Key.Row, block.Key.Column)).Select(block => new Block(block.Key, block.Value))];
}
