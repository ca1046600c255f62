using System.Numerics.Tensors;
using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Carbon.Zones;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Accounts;

/// <summary>A cell with all that the account knows of it.</summary>
public sealed record AccountedCell(PeriodCell Cell, OpeningStock? Opening, AccountCell Row);

/// <summary>Adds cells into a tile's part of each class and zone, and those parts into the account (Araza et al. 2023, Eq. 5).</summary>
/// <remarks>
/// The error of a row's gain is its own cells' residuals, less the mean residual of its class's references, which the fit passed on to
/// them. Both are sums over one variogram. The paper has only the first, which all but vanishes over a large area.
/// </remarks>
/// <param name="openingSpatial">Of the residuals of the opening map. Null gives it no SD.</param>
public sealed class AccountAdder(Region region, ZoneMap zones, ChangeModel model, SpatialCorrelation? openingSpatial, double carbonFraction)
{
    private readonly BlockCorrelation? gains = model.Errors.Spatial is SpatialCorrelation spatial ? new(spatial, region) : null;
    private readonly BlockCorrelation? openings = openingSpatial is null ? null : new(openingSpatial, region);

    public AccountedCell[] Predict(PeriodCell[] cells, Func<PeriodCell, OpeningStock?> openingOf)
    {
        ((double[] means, double[] lower, double[] upper), double[]? dissimilarities, bool[]? areInside) = model.Predict(cells);
        return
        [
            .. from entry in cells.Index()
               let opening = openingOf(entry.Item)
               select new AccountedCell(entry.Item, opening, new AccountCell(
                   entry.Item.Class,
                   region.Grid.AreaHa(entry.Item.Cell.Row),
                   carbonFraction * opening?.AgbMgHa,
                   carbonFraction * means[entry.Index],
                   carbonFraction * lower[entry.Index],
                   carbonFraction * upper[entry.Index],
                   dissimilarities?[entry.Index],
                   areInside?[entry.Index])),
        ];
    }

    public AccountSums[] Sum(Tile tile, AccountedCell[] cells)
    {
        Dictionary<int, AccountedCell> byIndex = cells.ToDictionary(cell => region.IndexInTile(cell.Cell.Cell));
        return
        [
            .. from zone in zones.In(tile)
               from part in zone.Cells
               where byIndex.ContainsKey(part.Index)
               let cell = byIndex[part.Index]
               group (cell, part.Share * cell.Row.AreaHa) by (zone.Zone, cell.Row.Class) into row
               select Sum(row.Key.Zone, row.Key.Class, [.. row]),
        ];
    }

    /// <param name="parts">Of one zone and class, in the order of their tiles.</param>
    public AccountRow Combine(IReadOnlyList<AccountSums> parts)
    {
        (int zone, string name) = (parts[0].Zone, parts[0].Class);
        double Total(Entry entry) => parts.Sum(part => part.Entries[(int)entry]);
        ClassAnchors anchors = model.Errors.AnchorsOf(name);
        bool isAttributed = Total(Entry.AttributedArea) > 0;
        string[] codes =
            [.. parts.SelectMany(part => part.UnmappedClosingCodes).Distinct().Order()
                .Select(code => FormattableString.Invariant($"{code}"))];
        return new AccountRow(zones.NameOf(zone), name, anchors.Anchors.Length)
        {
            AreaHa = Total(Entry.Area),
            NoOpeningHa = Total(Entry.NoOpeningArea),
            UnattributedHa = Total(Entry.Area) - Total(Entry.AttributedArea),
            UnmappedClosingCodes = codes.Length == 0 ? null : string.Join(", ", codes),
            OutsideHa = model.Applicability is null ? null : Total(Entry.OutsideArea),
            OpeningMgc = Total(Entry.OpeningArea) > 0 ? Total(Entry.Opening) : null,
            OpeningSdMgc = Total(Entry.OpeningArea) > 0 && openings is not null ? OpeningSd(parts, openings) : null,
            SequestrationMgc = Total(Entry.Sequestration),
            EmissionMgc = Total(Entry.Conversion) + Total(Entry.Degradation) + Total(Entry.OtherEmission),
            ConversionMgc = isAttributed ? Total(Entry.Conversion) : null,
            DegradationMgc = isAttributed ? Total(Entry.Degradation) : null,
            OtherEmissionMgc = Total(Entry.OtherEmission),
            NetGainSdMgc = gains is null ? null : GainSd(parts, gains, anchors, Total(Entry.GainSds), Total(Entry.AnchoredSds)),
        };
    }

    private int SideFor(int zone, BlockCorrelation correlation) => Math.Min(zones.BlockSide(zone), correlation.CoarseSide);

    private double OpeningSd(IReadOnlyList<AccountSums> parts, BlockCorrelation correlation)
    {
        IEnumerable<double> shared = Enumerable.Range(0, parts.Max(part => part.SharedOpening.Length))
            .Select(source => parts.Sum(part => part.SharedOpening.ElementAtOrDefault(source)));
        return Math.Sqrt(shared.Sum(effect => effect * effect)
            + ResidualSum.VarianceOf([.. parts.Select(part => part.OpeningResiduals!)], correlation, SideFor(parts[0].Zone, correlation)));
    }

    /// <summary>What is not correlated in the references' residuals never cancels, so it is a floor under the sums by blocks.</summary>
    private double GainSd(
        IReadOnlyList<AccountSums> parts, BlockCorrelation correlation, ClassAnchors anchors, double sds, double anchoredSds)
    {
        double own =
            ResidualSum.VarianceOf([.. parts.Select(part => part.GainResiduals!)], correlation, SideFor(parts[0].Zone, correlation));
        double nugget = (1 - model.Errors.Spatial!.Share) * anchors.Anchors.Sum(anchor => anchor.Share * anchor.Share);
        return Math.Sqrt(Math.Max(own + (sds * sds * anchors.Variance) - (2 * sds * anchoredSds), sds * sds * nugget));
    }

    private AccountSums Sum(int zone, string name, (AccountedCell Cell, double AreaHa)[] members)
    {
        double[] entries = new double[Enum.GetValues<Entry>().Length];
        double[] shared = new double[members.Max(member => member.Cell.Opening?.Shared.Length ?? 0)];
        foreach (((PeriodCell cell, OpeningStock? opening, AccountCell row), double areaHa) in members)
        {
            Entry flow = row.GainMgcHa >= 0 ? Entry.Sequestration : cell.Transition switch
            {
                Transition.LeftForest => Entry.Conversion,
                Transition.StayedForest => Entry.Degradation,
                _ => Entry.OtherEmission,
            };
            entries[(int)flow] += areaHa * Math.Abs(row.GainMgcHa);
            entries[(int)Entry.Area] += areaHa;
            entries[(int)(opening is null ? Entry.NoOpeningArea : Entry.OpeningArea)] += areaHa;
            entries[(int)Entry.Opening] += areaHa * row.OpeningMgcHa ?? 0;
            entries[(int)Entry.OutsideArea] += row.InApplicability == false ? areaHa : 0;
            entries[(int)Entry.AttributedArea] += cell.Transition == Transition.Unknown ? 0 : areaHa;
            if (opening is { Shared.Length: > 0 })
            {
                TensorPrimitives.MultiplyAdd(opening.Shared, areaHa * carbonFraction, shared, shared);
            }
        }

        Cell[] cells = Array.ConvertAll(members, member => member.Cell.Cell.Cell);
        double[] gainSds = Array.ConvertAll(members, member => member.AreaHa * model.Errors.SdScale * member.Cell.Row.SdMgcHa);
        double[] openingSds = Array.ConvertAll(members, member => member.AreaHa * carbonFraction * member.Cell.Opening?.ResidualSd ?? 0);
        entries[(int)Entry.GainSds] = gainSds.Sum();
        entries[(int)Entry.AnchoredSds] = gains is null
            ? 0
            : Anchored(cells, gainSds, name, Math.Min(gains.FineSide, SideFor(zone, gains)));
        return new AccountSums(zone, name, entries)
        {
            SharedOpening = shared,
            UnmappedClosingCodes = [.. members.Select(member => member.Cell.Cell.UnmappedClosingCode).OfType<double>().Distinct()],
            OpeningResiduals = openings is null ? null : ResidualSum.Of(openings, cells, openingSds, SideFor(zone, openings)),
            GainResiduals = gains is null ? null : ResidualSum.Of(gains, cells, gainSds, SideFor(zone, gains)),
        };
    }

    /// <summary>The cells of a block that is small beside the range are taken to lie at their own centre.</summary>
    private double Anchored(Cell[] cells, double[] sds, string name, int side)
    {
        (SpatialCorrelation spatial, Grid grid) = (model.Errors.Spatial!, region.Grid);
        double aspect = SpatialCorrelation.Aspect(grid, cells[0].Row);
        double reachKm = spatial.RangeKm + (2 * region.TileCells * SpatialCorrelation.CellKm(grid));
        Anchor[] near = Array.FindAll(
            model.Errors.AnchorsOf(name).Anchors, anchor =>
                ClassAnchors.DistanceKm(cells[0].Row, cells[0].Column, anchor.Cell, grid, aspect) < reachKm);
        return Enumerable.Range(0, cells.Length).GroupBy(member => (cells[member].Row / side, cells[member].Column / side)).Sum(block =>
        {
            (double row, double column) = (block.Average(member => cells[member].Row), block.Average(member => cells[member].Column));
            double across = SpatialCorrelation.Aspect(grid, row);
            return block.Sum(member => sds[member])
                * near.Sum(anchor => anchor.Share * spatial.At(ClassAnchors.DistanceKm(row, column, anchor.Cell, grid, across)));
        });
    }
}
