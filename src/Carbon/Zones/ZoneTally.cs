using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Zones;

/// <summary>Adds up one zone's cells in one tile, a year at a time.</summary>
internal sealed class ZoneTally(ZoneCells zone, ErrorTally? errors)
{
    private Totals totals;

    /// <param name="member">The cell's place in the zone's list.</param>
    public void Add(int member, in Totals cell, CellError? error)
    {
        double share = zone.Cells[member].Share;
        totals.Add(cell, share);
        if (error is not null)
        {
            errors?.Add(member, share, error);
        }
    }

    /// <summary>Ends the year.</summary>
    /// <returns>Null if the zone has neither stock nor disturbance here.</returns>
    public ZoneSums? Take()
    {
        (Totals sum, totals) = (totals, default);
        ErrorSums? errorSums = errors?.Take();
        return sum[Measure.Area] + sum[Measure.Unaccounted] + sum[Measure.Capped] > 0 ? new ZoneSums(zone.Zone, sum, errorSums) : null;
    }
}
