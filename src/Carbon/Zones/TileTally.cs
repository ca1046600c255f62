using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Zones;

/// <summary>Adds a tile's cells into each zone that they lie in, a year at a time.</summary>
public sealed class TileTally
{
    private readonly ZoneTally[] zones;
    private readonly (ZoneTally Zone, int Member)[][] memberships;

    internal TileTally(int cellsPerTile, ZoneCells[] zoneCells, ZoneTally[] zones)
    {
        this.zones = zones;
        memberships = [.. Enumerable.Repeat(Array.Empty<(ZoneTally, int)>(), cellsPerTile)];
        foreach ((ZoneCells cells, ZoneTally zone) in zoneCells.Zip(zones))
        {
            for (int member = 0; member < cells.Cells.Length; member++)
            {
                int index = cells.Cells[member].Index;
                memberships[index] = [.. memberships[index], (zone, member)];
            }
        }
    }

    /// <param name="index">The cell's place in the tile. Cells must come in order, since the last bits of a sum depend on it.</param>
    public void Add(int index, in Totals totals, CellError? error)
    {
        foreach ((ZoneTally zone, int member) in memberships[index])
        {
            zone.Add(member, totals, error);
        }
    }

    /// <summary>Ends the year.</summary>
    /// <returns>The zones that have any stock or disturbance here.</returns>
    public ZoneSums[] Take() => [.. zones.Select(zone => zone.Take()).OfType<ZoneSums>()];
}
