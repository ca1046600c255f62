using System.Runtime.InteropServices;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.LandUse;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Carbon.Bookkeeping;

/// <summary>A bookkeeping cell's records, gathered into how its land starts and what happens to it.</summary>
public sealed class CellLand
{
    private readonly BookkeepingRules rules;
    private readonly OpeningLand[] opening;

    /// <summary>By year, from the rules' start.</summary>
    private readonly List<Transition>?[] transitions;

    /// <param name="projectHa">The part of the cell that lies in the project. Shares are of this.</param>
    /// <param name="records">In an order that does not depend on when they came.</param>
    public CellLand(BookkeepingRules rules, Cell cell, double projectHa, LandUseRecord[] records, RemappedCell? remapped, int lastYear)
    {
        (this.rules, Cell, Remapped, LastYear) = (rules, cell, remapped, lastYear);
        LandUseRecord[] covers = Earliest(records.Where(record => record.Covers.Length > 0));
        StartYear = Math.Max(rules.StartYear, covers.FirstOrDefault()?.Year ?? 0);
        double[] coverHa = covers.Length > 0
            ? [.. Enumerable.Range(0, Excess.Covers).Select(cover => projectHa * covers.Average(record => record.Covers[cover]))]
            : [remapped?.MappedHa is > 0 and double mappedHa ? mappedHa : projectHa, 0, 0, 0];
        AreaHa = coverHa.Sum();
        opening =
            [.. PftShares(records).Select(pft => new OpeningLand(pft.Pft, Array.ConvertAll(coverHa, hectares => hectares * pft.Share)))];

        transitions = new List<Transition>?[lastYear - rules.StartYear + 1];
        AddRecorded(records, projectHa);
        AddLoss(records);
        HasLandUse = transitions.Any(year => year is not null);
        HasData = HasLandUse || covers.Length > 0 || remapped?.MappedHa > 0;
    }

    public Cell Cell { get; }

    public double AreaHa { get; }

    /// <summary>A biome or PFT shares alone are nothing to keep books on.</summary>
    public bool HasData { get; }

    public bool HasLandUse { get; }

    public bool HasPft => opening.Length > 0;

    /// <summary>Whether its covers are dated after the first year of the tables.</summary>
    public bool StartsLate => StartYear > rules.FirstYear;

    internal RemappedCell? Remapped { get; }

    /// <summary>Its land is in equilibrium as this year begins.</summary>
    internal int StartYear { get; }

    /// <summary>That of its first row.</summary>
    internal int FirstYear => Math.Max(StartYear, rules.FirstYear);

    internal int LastYear { get; }

    internal ReadOnlySpan<Transition> TransitionsOf(int year) => CollectionsMarshal.AsSpan(transitions[year - rules.StartYear]);

    internal double? ObservedMgc(int year) => Remapped?.ObservedMgc(year - rules.FirstYear);

    /// <returns>
    /// The books as <see cref="FirstYear"/> begins, and what was capped before it. Before the cell starts, that is everything.
    /// </returns>
    internal (LandBook Book, double CappedHa, double CappedHarvestMgc) SpinUp()
    {
        var book = new LandBook(opening, rules.Parameters);
        var noLand = new LandBook([], rules.Parameters);
        (double cappedHa, double cappedMgc) = (0, 0);
        for (int year = rules.StartYear; year < Math.Min(FirstYear, LastYear + 1); year++)
        {
            LandFlows flows = (year < StartYear ? noLand : book).Advance(TransitionsOf(year));
            (cappedHa, cappedMgc) = (cappedHa + flows.CappedHa, cappedMgc + flows.CappedHarvestMgc);
        }

        return (book, cappedHa, cappedMgc);
    }

    /// <summary>Transitions decide what follows, so later shares are not used. Several for one year are averaged.</summary>
    private static LandUseRecord[] Earliest(IEnumerable<LandUseRecord> records) =>
        [.. records.GroupBy(record => record.Year).MinBy(year => year.Key) ?? Enumerable.Empty<LandUseRecord>()];

    private PftShare[] PftShares(LandUseRecord[] records)
    {
        PftShare[] weights = [.. Earliest(records.Where(record => record.Pfts.Length > 0)).SelectMany(record => record.Pfts)];
        weights = weights.Length > 0 ? weights
            : [.. (Remapped?.PftHa ?? []).Select((hectares, pft) => new PftShare(pft, hectares)).Where(pft => pft.Share > 0)];
        weights = weights.Length == 0 && rules.DefaultPft is int fallback ? [new PftShare(fallback, 1)] : weights;
        double sum = weights.Sum(pft => pft.Share);
        return [.. weights.GroupBy(pft => pft.Pft, (pft, parts) => new PftShare(pft, parts.Sum(part => part.Share) / sum))];
    }

    /// <summary>Shares at several places of a cell come from a finer map, so each place stands for an equal part of it.</summary>
    private void AddRecorded(LandUseRecord[] records, double projectHa)
    {
        double inProject = projectHa / rules.Region.Grid.AreaHa(Cell.Row);
        foreach (IGrouping<int, LandUseRecord> year in
            records.Where(record => record.Transitions.Length > 0).GroupBy(record => record.Year))
        {
            int places = year.Where(record => record.IsInShares).DistinctBy(record => record.Place).Count();
            foreach (LandUseRecord record in year)
            {
                (double toHa, double toMgc) = record.IsInShares ? (projectHa / places, inProject) : (1, 1);
                foreach (Transition given in record.Transitions)
                {
                    Add(year.Key, given with { AreaHa = toHa * given.AreaHa, FelledMgc = toMgc * given.FelledMgc });
                }
            }
        }
    }

    /// <summary>Only in years whose clearing no record gives. Shares of the cell are taken to give all of a year's transitions.</summary>
    private void AddLoss(LandUseRecord[] records)
    {
        IEnumerable<int> recorded =
            from record in records
            where record.Transitions.Any(transition => record.IsInShares || transition.History == LandHistory.Clearing)
            select record.Year;
        foreach (int year in Remapped is null ? [] : Enumerable.Range(rules.FirstYear, LastYear - rules.FirstYear + 1).Except(recorded))
        {
            Add(year, new Transition(LandSource.Primary, LandTarget.Pasture, Remapped!.In(year - rules.FirstYear)[RemappedCell.ClearedHa]));
        }
    }

    private void Add(int year, Transition transition)
    {
        if (transition.AreaHa + transition.FelledMgc > 0)
        {
            (transitions[year - rules.StartYear] ??= []).Add(transition);
        }
    }
}
