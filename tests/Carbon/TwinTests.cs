using StreamCarbon.Carbon.Bookkeeping;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.LandUse;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Tests.Carbon;

/// <summary>Twin experiments: simulated observations whose causes are known, with the thresholds off.</summary>
public sealed class TwinTests
{
    private const int Years = 20;
    private const double CellHa = 77_000;

    private static readonly Settings Settings = new()
    {
        Grid = new GridSettings { Box = new Box(0, 0, 1, 1) },
        Years = new YearSettings { FirstYear = 2000, LastYear = 2000 + Years - 1 },
        Bookkeeping = new BookkeepingSettings { Enabled = true, StartYear = 1900, Thresholds = false },
    };

    private static readonly BookkeepingRules Rules = new(Settings, Settings.Grid.ToRegion());

    private static readonly LandUseRecord Land = new(LandUseRecord.Undated, default)
    {
        IsInShares = true,
        Covers = [0.7, 0.05, 0.1, 0.15],
        Pfts =
            [.. ((string[])["boreal", "grass", "savanna"]).Select(name => new PftShare(Rules.Parameters.NumberOf(name)!.Value, 1 / 3.0))],
    };

    [Fact]
    public void Observations_from_the_fixed_run_leave_nothing_to_the_environment()
    {
        var random = new Random(1);
        LandUseRecord[] records =
        [
            Land,
            .. from year in Enumerable.Range(1900, 100 + Years)
               let moves = (Transition[])
               [
                   new(LandSource.Primary, LandTarget.Crop, 300 * random.NextDouble()),
                   new(LandSource.Crop, LandTarget.Secondary, 200 * random.NextDouble()),
                   new(LandSource.Secondary, LandTarget.Pasture, 50 * random.NextDouble()),
                   new(LandSource.Natural, LandTarget.Harvest, 0, 4000 * random.NextDouble()),
               ]
               select new LandUseRecord(year, default) { Transitions = moves },
        ];
        Attribution[] once = Attribute(records, year => year == 0 ? 3e6 : null);

        Attribution[] twin = Attribute(records, year => once[year][Entry.FixedWoodyMgc]);

        Assert.True(Math.Abs(once[^1][Entry.FixedWoodyMgc]!.Value - 3e6) > 1e5, "Land use hardly changed the stock.");
        Assert.Null(twin[0].EnvironmentMgc);
        Assert.All(twin[1..], row => Assert.Equal(0, row.EnvironmentMgc!.Value, 1e-6));
        Assert.All(twin, row => Assert.Equal(row[Entry.FixedMgc]!.Value, row.LandUseMgc!.Value, 1e-6));
        Assert.NotEqual(twin[^1][Entry.DefaultMgc]!.Value, twin[^1].LandUseMgc!.Value, 100.0);
    }

    [Fact]
    public void Added_growth_is_recovered_where_there_is_no_land_use_and_a_gap_is_made_up_after_it()
    {
        const double GrowthMgc = 0.5 * CellHa;

        Attribution[] rows = Attribute([Land], year => year is 5 or 6 ? null : 3e6 + (GrowthMgc * year));

        Assert.Equal(
            [null, -1, -1, -1, -1, null, null, -3, .. Enumerable.Repeat<double?>(-1, Years - 8)],
            rows.Select(row => row.EnvironmentMgc is double flux ? Math.Round(flux / GrowthMgc, 9) : (double?)null));
        Assert.All(rows, row => Assert.Equal(0, row.LandUseMgc));
    }

    private static Attribution[] Attribute(LandUseRecord[] records, Func<int, double?> observedMgc)
    {
        double[] yearly =
        [
            .. Enumerable.Range(0, Years).SelectMany(year => (double[])[observedMgc(year) ?? 0, observedMgc(year) is null ? CellHa : 0, 0]),
        ];
        var remapped = new RemappedCell(new Cell(360, 720), [], yearly, Quantities: 3) { MappedHa = CellHa };
        var land = new CellLand(Rules, remapped.Cell, CellHa, records, remapped, Settings.Years.LastYear);
        CellDensities densities = Attributor.DensitiesOf(land, Rules)!;
        var attributor = new Attributor(Rules, new Thresholds(Rules.Settings, Rules.Parameters, fitted: null));
        return Array.ConvertAll(attributor.Attribute(land, _ => densities), row => row!.Value);
    }
}
