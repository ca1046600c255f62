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

    public TileTally TallyFor(Tile tile)
    {
        ZoneTally TallyOf(ZoneCells zone)
        {
            Cell[] cells = Array.ConvertAll(zone.Cells, cell => region.CellOf(tile, cell.Index));
            return new(zone, correlation is null ? null : new ErrorTally(correlation, errors!.Sources, cells, CoarseSide(zone.Zone)));
        }

        return new TileTally(region.CellsPerTile, zones.In(tile), Array.ConvertAll(zones.In(tile), TallyOf));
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

        ErrorSums sums = ErrorSums.Join([.. parts.Select(part => part.Errors!)]);
        PerMeasure residual = sums.ResidualVariances + correlation.Between(sums.Edge, CoarseSide(zone), acrossTilesOnly: true);
        double[] Shared(Measure measure) => Array.ConvertAll(sums.Shared, source => source[measure]);
        Spread[] spreads =
        [
            .. from measure in Enum.GetValues<Measure>().Take(Totals.Uncertain)
               select SpreadOf(Shared(measure), sums.ReplicateVariances[measure], residual[measure]),
        ];
        return new ZoneYear(zone, totals, spreads, Shared(Measure.Carbon), Shared(Measure.Net));
    }

    private int CoarseSide(int zone) => Math.Min(zones.BlockSide(zone), correlation!.CoarseSide);

    /// <summary>
    /// The noise of having few trees is taken out of each cell's own variance, so a zone of one cell has that cell's SD.
    /// Between cells its size is not known, and it stays in.
    /// </summary>
    private Spread SpreadOf(double[] sources, double ownVariance, double residualVariance)
    {
        double signalShare = errors!.SignalShare;
        double raw = sources[..^Sensitivity.Factors].Sum(effect => effect * effect);
        double factors = sources[^Sensitivity.Factors..].Sum(effect => effect * effect);
        double model = Math.Max(raw - ((1 - signalShare) * ownVariance), signalShare * raw);
        return new Spread(Math.Sqrt(residualVariance), Math.Sqrt(model), Math.Sqrt(factors));
    }
}
