using System.Text;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Learning;

namespace StreamCarbon.Carbon.Accounts;

/// <summary>What tells that two visits are to the same place.</summary>
public enum PlaceKind
{
    /// <summary>A plot's site, wherever each visit put it.</summary>
    Named,

    /// <summary>The same coordinates, as repeated airborne lidar has.</summary>
    Point,

    /// <summary>The mean of a cell's footprints, which never land twice on one spot.</summary>
    Cell,
}

/// <summary>One measurement of a place that may be measured again.</summary>
/// <param name="Variance">NaN if it is not known.</param>
public readonly record struct Visit(ulong Place, double AgbMgHa, double Variance, Cell Cell, int Year, PlaceKind Kind);

/// <summary>A cell's measured change in biomass over the period, with its opening biomass.</summary>
/// <param name="Variance">Of the change. NaN if it is not known.</param>
public readonly record struct Remeasurement(Cell Cell, double OpeningMgHa, double ChangeMgHa, double Variance);

/// <summary>Finds the places that were measured near both ends of a period.</summary>
public static class Visits
{
    /// <summary>Two visits of one site are never further apart. Those that are only share a name.</summary>
    private const double SameSiteDegrees = 0.05;

    /// <param name="sample">The cell's mean.</param>
    public static IEnumerable<Visit> Of(Cell cell, BiomassObservation[] observations, Sample sample)
    {
        IEnumerable<Visit> single = observations.Where(observation => observation.Track is null).Select(observation => new Visit(
            observation.Site is string site ? HashOf(site) : HashOf(observation.Place),
            observation.AgbMgHa,
            observation.AgbSdMgHa * observation.AgbSdMgHa ?? double.NaN,
            cell,
            observation.Year,
            observation.Site is null ? PlaceKind.Point : PlaceKind.Named));
        ulong place = SeededRandom.Derive((ulong)cell.Row, cell.Column);
        return sample is { TrainsModel: true, Plots: 0 }
            ? single.Append(
                new(place, sample.AgbMgHa, sample.AgbSeMgHa * sample.AgbSeMgHa ?? double.NaN, cell, observations[0].Year, PlaceKind.Cell))
            : single;
    }

    /// <summary>
    /// One for each cell, in order: the plain mean of its places. Their SDs grow with their biomass, so weights would bias it low.
    /// </summary>
    /// <param name="byTile">In a fixed order. Only named sites are remembered from tile to tile.</param>
    public static Remeasurement[] Pair(IEnumerable<IEnumerable<Visit>> byTile, AccountSettings settings, Grid grid)
    {
        List<Visit> named = [];
        List<(bool IsOfCell, Remeasurement Change)> pairs = [];
        void Add(IEnumerable<Visit> visits) => pairs.AddRange(
            from visit in visits
            group visit by (visit.Kind, visit.Place) into place
            from together in Part([.. place], grid)
            let change = Pair(together, settings)
            where change is not null
            select (place.Key.Kind == PlaceKind.Cell, change.Value));
        foreach (ILookup<bool, Visit> tile in byTile.Select(visits => visits.ToLookup(visit => visit.Kind == PlaceKind.Named)))
        {
            named.AddRange(tile[true]);
            Add(tile[false]);
        }

        Add(named);
        return
        [
            .. from pair in pairs
               group pair by pair.Change.Cell into cell
               orderby cell.Key.Row, cell.Key.Column
               let places = cell.Where(pair => !pair.IsOfCell).DefaultIfEmpty(cell.First()).Select(pair => pair.Change).ToArray()
               select new Remeasurement(
                   cell.Key,
                   places.Average(place => place.OpeningMgHa),
                   places.Average(place => place.ChangeMgHa),
                   places.Average(place => place.Variance) / places.Length),
        ];
    }

    private static ulong HashOf(string site) =>
        Encoding.UTF8.GetBytes(site).Aggregate(0UL, (hash, part) => SeededRandom.Derive(hash, part));

    /// <summary>To a millionth of a degree, or about ten centimetres.</summary>
    private static ulong HashOf(Vertex point) =>
        SeededRandom.Derive((ulong)(long)Math.Round(1e6 * point.Lat), (long)Math.Round(1e6 * point.Lon));

    /// <summary>Parts the visits that only share a name.</summary>
    private static IEnumerable<Visit[]> Part(Visit[] visits, Grid grid)
    {
        while (visits is [{ Cell: (int row, int column) }, ..])
        {
            int CellsAway(Cell cell) =>
                Math.Max(Math.Abs(cell.Row - row), Math.Min(Math.Abs(cell.Column - column), grid.Columns - Math.Abs(cell.Column - column)));
            ILookup<bool, Visit> isNear = visits.ToLookup(visit => (CellsAway(visit.Cell) - 1) * grid.Resolution <= SameSiteDegrees);
            yield return [.. isNear[true]];
            visits = [.. isNear[false]];
        }
    }

    /// <summary>The visits nearest each end, the outer on a tie. Their change is stretched to the period; they must span half.</summary>
    private static Remeasurement? Pair(Visit[] place, AccountSettings settings)
    {
        (int opening, int closing) = settings.Period!.Value;
        Visit[] Nearest(int end, int inward) => place
            .Where(visit => Math.Abs(visit.Year - end) <= settings.ToleranceYears)
            .GroupBy(visit => visit.Year)
            .MinBy(year => (Math.Abs(year.Key - end), inward * year.Key))?.ToArray() ?? [];
        if ((Nearest(opening, inward: 1), Nearest(closing, inward: -1)) is not ([Visit first, ..] before, [Visit last, ..] after))
        {
            return null;
        }

        double stretch = (double)(closing - opening) / (last.Year - first.Year);
        return stretch is not (> 0 and <= 2) ? null : new Remeasurement(
            first.Cell,
            before.Average(visit => visit.AgbMgHa),
            stretch * (after.Average(visit => visit.AgbMgHa) - before.Average(visit => visit.AgbMgHa)),
            stretch * stretch * (before.Average(visit => visit.Variance) + after.Average(visit => visit.Variance)));
    }
}
