using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.LandUse;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Learning.Spatial;

namespace StreamCarbon.Carbon.Bookkeeping;

/// <summary>Runs a cell's books by default, with one assimilation and with all, and tells land use from the environment.</summary>
public sealed class Attributor(BookkeepingRules rules, Thresholds thresholds)
{
    private readonly HoleFiller filler = new();

    /// <summary>From a transient run with no threshold. So an interpolated value never feeds another, and their reach is bounded.</summary>
    /// <returns>Null if the cell has no observation.</returns>
    public static CellDensities? DensitiesOf(CellLand land, BookkeepingRules rules)
    {
        if (land.Remapped is not { MappedHa: > 0 })
        {
            return null;
        }

        LandBook book = land.SpinUp().Book;
        int[] slots = book.Slots;
        var densities =
            new CellDensities(land.Cell, slots, [.. Enumerable.Repeat(double.NaN, (land.LastYear - rules.FirstYear + 1) * slots.Length)]);
        for (int year = land.FirstYear; year <= land.LastYear; year++)
        {
            book.Advance(land.TransitionsOf(year));
            if (land.ObservedMgc(year) is double observedMgc)
            {
                double[] mgcHa = book.Apportion(observedMgc);
                book.Assimilate(mgcHa);
                mgcHa.CopyTo(densities.In(year - rules.FirstYear));
            }
        }

        return densities;
    }

    /// <param name="densitiesOf">Of any cell within <see cref="HoleFiller.Reach"/>, or null if it has none.</param>
    /// <returns>By the project's year, from its first. Null before the cell starts.</returns>
    public Attribution?[] Attribute(CellLand land, Func<Cell, CellDensities?> densitiesOf)
    {
        (LandBook book, double cappedHa, double cappedMgc) = land.SpinUp();
        Runs[] variants = [new(book.Copy(), book.Copy()), new(book.Copy(), book.Copy())];
        var rows = new Attribution?[land.LastYear - rules.FirstYear + 1];
        for (int year = land.FirstYear; year <= land.LastYear; year++)
        {
            var row = Attribution.Unknown(rules.Settings.ClimateLayers.Count);
            row[Entry.AreaHa] = land.AreaHa;
            row[Entry.MappedHa] = land.Remapped?.MappedHa ?? 0;
            row[Entry.DefaultMgc] = book.Advance(land.TransitionsOf(year)).TotalMgc;
            (row[Entry.CappedHa], row[Entry.CappedHarvestMgc]) = year == land.FirstYear ? (cappedHa, cappedMgc) : (0, 0);
            row[Entry.UniformMgc] = variants[(int)ThresholdVariant.Uniform].Advance(land.TransitionsOf(year), row);
            row[Entry.PercentileMgc] = variants[(int)ThresholdVariant.Percentile].Advance(land.TransitionsOf(year), row);
            row[Entry.ObservedHa] = 0;
            if (land.ObservedMgc(year) is double observedMgc)
            {
                int index = year - rules.FirstYear;
                double? Assimilate(ThresholdVariant variant) =>
                    variants[(int)variant].Assimilate(Screen(land.Cell, index, variant, densitiesOf), row);
                (row[Entry.ObservedMgc], row[Entry.ObservedHa]) = (observedMgc, row[Entry.MappedHa]);
                row[Entry.UniformEnvironmentMgc] = Assimilate(ThresholdVariant.Uniform);
                row[Entry.PercentileEnvironmentMgc] = Assimilate(ThresholdVariant.Percentile);
                land.Remapped!.In(index)[RemappedCell.ClimateHa..].CopyTo(row.Values.AsSpan((int)Entry.ClimateHa));
            }

            row[Entry.FixedWoodyMgc] = variants.Average(runs => runs.FixedWoodyMgc);
            rows[year - rules.FirstYear] = row;
        }

        return rows;
    }

    /// <summary>A cell's densities, with those that reach the threshold replaced from the same PFT and cover nearby.</summary>
    private Density[] Screen(Cell cell, int year, ThresholdVariant variant, Func<Cell, CellDensities?> densitiesOf)
    {
        int columns = rules.Region.Grid.Columns;
        CellDensities own = densitiesOf(cell)!;
        return Array.ConvertAll(own.Slots, slot =>
        {
            double limit = thresholds.LimitMgcHa(variant, slot);
            double Near(int rows, int across) =>
                densitiesOf(new Cell(cell.Row + rows, (cell.Column + across + columns) % columns))?.At(year, slot) is double value
                    && value < limit
                    ? value
                    : double.NaN;
            return own.At(year, slot) >= limit
                ? new Density(filler.Fill(Near) ?? limit, IsInterpolated: true)
                : new(own.At(year, slot), false);
        });
    }

    private readonly record struct Density(double MgcHa, bool IsInterpolated);

    /// <summary>The two runs of one threshold variant. Each variant adds half of its results to a row.</summary>
    private sealed class Runs(LandBook fixedRun, LandBook transient)
    {
        /// <summary>The transient run's woody carbon less the fixed run's, at the latest observation.</summary>
        private double? gapMgc;

        public double FixedWoodyMgc => fixedRun.WoodyMgc;

        /// <returns>The transient run's land-use flux.</returns>
        public double Advance(ReadOnlySpan<Transition> transitions, Attribution row)
        {
            LandFlows flows = transient.Advance(transitions);
            AddHalf(row, Entry.FixedMgc, fixedRun.Advance(transitions).TotalMgc);
            AddHalf(row, Entry.EarlyLegacyMgc, flows.EarlyLegacyMgc);
            AddHalf(row, Entry.ClearedHa, flows.MovedHa(LandHistory.Clearing));
            AddHalf(row, Entry.HarvestedHa, flows.MovedHa(LandHistory.Harvest));
            AddHalf(row, Entry.AbandonedHa, flows.MovedHa(LandHistory.Abandonment));
            AddHalf(row, Entry.CappedHa, flows.CappedHa);
            AddHalf(row, Entry.CappedHarvestMgc, flows.CappedHarvestMgc);
            for (int history = 0; history < Excess.Histories; history++)
            {
                AddHalf(row, Entry.ImmediateMgc + history, flows.ImmediateMgc((LandHistory)history));
                AddHalf(row, Entry.LegacyMgc + history, flows.LegacyMgc((LandHistory)history));
            }

            return flows.TotalMgc;
        }

        /// <returns>The environmental flux since the last observation (Bultan et al. 2022, Eq. 7, with uptake negative).</returns>
        public double? Assimilate(Density[] densities, Attribution row)
        {
            double[] mgcHa = Array.ConvertAll(densities, density => density.MgcHa);
            transient.Assimilate(mgcHa);
            if (gapMgc is null)
            {
                fixedRun.Assimilate(mgcHa);
            }

            AddHalf(row, Entry.AssimilatedMgc, transient.WoodyMgc);
            AddHalf(
                row, Entry.InterpolatedHa, densities.Select((density, slot) => density.IsInterpolated ? transient.SlotHa(slot) : 0).Sum());
            (double? before, gapMgc) = (gapMgc, transient.WoodyMgc - fixedRun.WoodyMgc);
            return before - gapMgc;
        }

        private static void AddHalf(Attribution row, Entry entry, double value) => row[entry] = (row[entry] ?? 0) + (value / 2);
    }
}
