using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Fluxes;
using StreamCarbon.Carbon.Ndvi;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Pipeline.Provinces;

/// <summary>A map beside provincial inventories.</summary>
/// <param name="Density">In Mg for each hectare of forest.</param>
/// <param name="Pool">In Tg, as the paper has it, for the provinces that give their forest's area.</param>
/// <param name="Problem">Why there is no test.</param>
public sealed record InventoryComparison(WoodyBiomass Biomass, OneToOneTest? Density, OneToOneTest? Pool, int LeftOut, string? Problem);

/// <summary>Questions that need the covariates, and so the state as it is now. They only read, so they work beside a run.</summary>
public sealed class ProvinceQueries(ProjectFolder project, Commit commit)
{
    private const double MgPerTg = 1e6;

    /// <summary>With this much of it in the project, a province's pool can be compared.</summary>
    private const double WholeShare = 0.98;

    private readonly OutputFolder output = new(project);

    /// <summary>The commit's.</summary>
    public Settings Settings { get; } = new Archive(new OutputFolder(project)).ReadSettings(commit.Settings);

    private Region Region => field ??= Settings.Grid.ToRegion();

    public MatchedProvince[] Provinces() => Peek(view => ProvinceReader.Match(view, Settings, view.Inventory()));

    public ZoneSink[] Sinks(Period first, Period last, int draws, CancellationToken cancellation)
    {
        var model = BiomassModel.FromBytes(new Archive(output).ReadModel(commit.Model!.Id)) as NdviModel
            ?? throw new InputException("The model is a forest. These sinks need model.kind = \"ndvi\".");
        double yearsApart = (last.Opening + last.Closing - first.Opening - first.Closing) / 2.0;
        var estimator = new SinkEstimator(model, Settings, new Method(Settings).Zones, yearsApart, draws);
        return Peek(view =>
        {
            // A period's middle would otherwise not be that of its data.
            int[] missing = [.. YearsOf(first).Concat(YearsOf(last)).Except(view.YearsWith(KnownLayers.NdviTotal))];
            if (missing.Length > 0)
            {
                throw new InputException($"There is no ndvi_total for {string.Join(", ", missing)}. Choose periods that have it.");
            }

            foreach (TileYears tile in TileYears.All(view, Region))
            {
                cancellation.ThrowIfCancellationRequested();
                estimator.Add(
                    tile.Tile,
                    tile.MeanOf(first.Opening, first.Closing, model.Layers.All),
                    tile.MeanOf(last.Opening, last.Closing, model.Layers.All));
            }

            return estimator.Combine();
        });
    }

    /// <param name="given">Null for the records of the inventory topic.</param>
    internal InventoryComparison Compare(InventoryRecord[]? given, CancellationToken cancellation) => Peek(view =>
    {
        InventoryRecord[] records = given ?? view.Inventory();
        WoodyBiomass kind = Enum.GetValues<WoodyBiomass>()
            .MaxBy(kind => (records.Count(record => InventoryBiomass.Of(record, kind) is not null), kind == Settings.Ndvi.Biomass));
        var pairs = (
            from province in ProvinceReader.Match(view, Settings, records).Zip(MappedForests(view, records, kind, cancellation))
            let mgHa = InventoryBiomass.Of(province.First.Record, kind)
            where mgHa is not null && province.Second.Ha > 0 && province.First.IsMostlyInside
            select (MgHa: mgHa.Value, province.First.Record.ForestAreaHa, province.First.InsideShare, Map: province.Second)).ToArray();
        var withArea = Array.FindAll(pairs, pair => pair is { ForestAreaHa: not null, InsideShare: >= WholeShare });
        var density =
            OneToOneTest.Of(Array.ConvertAll(pairs, pair => pair.Map.Mg / pair.Map.Ha), Array.ConvertAll(pairs, pair => pair.MgHa));
        var pool = OneToOneTest.Of(
            Array.ConvertAll(withArea, pair => pair.Map.Mg / MgPerTg),
            Array.ConvertAll(withArea, pair => pair.MgHa * pair.ForestAreaHa!.Value / MgPerTg));
        string? problem = density is null ? $"it needs three provinces whose maps differ, and {pairs.Length} have one." : null;
        return new InventoryComparison(kind, density, pool, records.Length - pairs.Length, problem);
    });

    private static IEnumerable<int> YearsOf(Period period) => Enumerable.Range(period.Opening, period.Closing - period.Opening + 1);

    private T Peek<T>(Func<StateView, T> read)
        where T : class => StateStore.Peek(project.State, Settings, read)
            ?? throw new InputException("This needs the project's state as `streamcarbon run` leaves it. Run first.");

    /// <summary>For each record, the area and the biomass of the forest that has a stock in its province and year.</summary>
    private (double Ha, double Mg)[] MappedForests(
        StateView view, InventoryRecord[] records, WoodyBiomass kind, CancellationToken cancellation)
    {
        Dictionary<(long Cell, long Year), double> stocks = [];
        string years = string.Join(',', records.Select(record => record.Year).Append(0).Distinct());
        string sql =
            $"SELECT cell_id, year, agb_mg_ha{(kind == WoodyBiomass.Total ? " + bgb_mg_ha" : "")} FROM stocks WHERE year IN ({years})";
        using (var query = new CommitQuery(output, commit.Number, cancellation))
        {
            query.ForEach(sql, row => stocks[(row.GetInt64(0), row.GetInt64(1))] = row.GetDouble(2));
        }

        var sums = new (double Ha, double Mg)[records.Length];
        foreach ((TileYears tile, int province, (int Index, double AreaHa)[] cells) in ProvinceReader.Cells(view, Region, records))
        {
            int year = records[province].Year;
            foreach ((int index, double areaHa) in cells)
            {
                if (stocks.TryGetValue((Region.Grid.IdOf(Region.CellOf(tile.Tile, index)), year), out double mgHa))
                {
                    var cover = ForestCover.Of(
                        tile[year].Value(KnownLayers.ForestFraction, index), tile[year].Value(KnownLayers.ForestDensityRatio, index));
                    sums[province].Ha += areaHa * cover.Fraction;
                    sums[province].Mg += areaHa * mgHa * (Settings.Model.Kind == ModelKind.Ndvi ? 1 : cover.ForestShare);
                }
            }
        }

        return sums;
    }
}
