using StreamCarbon.Contracts.LandUse;

namespace StreamCarbon.Contracts.Tables;

/// <summary>The tables of the bookkeeping stage, whose cells and tiles are those of its own grid.</summary>
public static class AttributionTables
{
    public static Table<CellRow<Attribution>> Cells { get; } = Table.OfCells<Attribution>("attribution").Entries(row => row.Value);

    public static Table<ZoneAttribution> Totals { get; } = new Table<ZoneAttribution>("attribution_totals")
        .Text("zone", row => row.Zone)
        .Entries(row => row.Attribution);

    public static Table<AttributionSummary> Summary { get; } = PlaceTable<AttributionSummary>("attribution_summary", row => row.Place)
        .Count("n_years", row => row.ObservedYears)
        .Number("trend_agreement_pct", row => row.TrendAgreementPct)
        .Number("mean_assimilation_bias_mgc", row => row.MeanBiasMgc)
        .Variability("land_use", row => row.LandUse)
        .Variability("environment", row => row.Environment);

    public static Table<ClimateCorrelation> Climate { get; } = PlaceTable<ClimateCorrelation>("attribution_climate", row => row.Place)
        .Text("layer", row => row.Layer)
        .Count("n_years", row => row.Years)
        .Number("spearman", row => row.Spearman);

    private static Table<TRow> Entries<TRow>(this Table<TRow> table, Func<TRow, Attribution> of) => table
        .Number("area_ha", row => of(row)[Entry.AreaHa])
        .Number("land_use_mgc", row => of(row).LandUseMgc)
        .Range("land_use", row => (of(row)[Entry.UniformMgc], of(row)[Entry.PercentileMgc]))
        .Number("land_use_fixed_mgc", row => of(row)[Entry.FixedMgc])
        .Number("land_use_default_mgc", row => of(row)[Entry.DefaultMgc])
        .Number("environment_mgc", row => of(row).EnvironmentMgc)
        .Range("environment", row => (of(row)[Entry.UniformEnvironmentMgc], of(row)[Entry.PercentileEnvironmentMgc]))
        .History("clearing", LandHistory.Clearing, of)
        .History("harvest", LandHistory.Harvest, of)
        .History("abandonment", LandHistory.Abandonment, of)
        .History("other", LandHistory.Other, of)
        .Number("immediate_mgc", row => OfAllHistories(of(row), Entry.ImmediateMgc))
        .Number("legacy_mgc", row => OfAllHistories(of(row), Entry.LegacyMgc))
        .Number("early_legacy_mgc", row => of(row)[Entry.EarlyLegacyMgc])
        .Number("observed_mgc", row => of(row)[Entry.ObservedMgc])
        .Number("assimilated_mgc", row => of(row)[Entry.AssimilatedMgc])
        .Number("assimilation_bias_mgc", row => of(row).BiasMgc)
        .Number("woody_fixed_mgc", row => of(row)[Entry.FixedWoodyMgc])
        .Number("mapped_ha", row => of(row)[Entry.MappedHa])
        .Number("observed_ha", row => of(row)[Entry.ObservedHa])
        .Number("interpolated_ha", row => of(row)[Entry.InterpolatedHa])
        .Number("cleared_ha", row => of(row)[Entry.ClearedHa])
        .Number("harvested_ha", row => of(row)[Entry.HarvestedHa])
        .Number("abandoned_ha", row => of(row)[Entry.AbandonedHa])
        .Number("capped_ha", row => of(row)[Entry.CappedHa])
        .Number("capped_harvest_mgc", row => of(row)[Entry.CappedHarvestMgc]);

    private static double? OfAllHistories(Attribution row, Entry first) => row[first] + row[first + 1] + row[first + 2] + row[first + 3];

    private static Table<TRow> History<TRow>(this Table<TRow> table, string name, LandHistory history, Func<TRow, Attribution> of) => table
        .Number($"{name}_mgc", row => of(row)[Entry.ImmediateMgc + (int)history] + of(row)[Entry.LegacyMgc + (int)history])
        .Number($"{name}_immediate_mgc", row => of(row)[Entry.ImmediateMgc + (int)history])
        .Number($"{name}_legacy_mgc", row => of(row)[Entry.LegacyMgc + (int)history]);

    private static Table<TRow> Range<TRow>(this Table<TRow> table, string name, Func<TRow, (double?, double?)> variants) => table
        .Number($"{name}_low_mgc", row => variants(row) is (double one, double other) ? Math.Min(one, other) : null)
        .Number($"{name}_high_mgc", row => variants(row) is (double one, double other) ? Math.Max(one, other) : null);

    private static Table<AttributionSummary> Variability(
        this Table<AttributionSummary> table, string name, Func<AttributionSummary, Variability?> of) => table
        .Number($"{name}_mean_mgc", row => of(row)?.MeanMgc)
        .Number($"{name}_iav_mgc", row => of(row)?.SdMgc)
        .Number($"{name}_cv", row => of(row)?.Cv);

    private static Table<TRow> PlaceTable<TRow>(string name, Func<TRow, ZoneOrCell> place) => new Table<TRow>(name, IsSplitByYear: false)
        .Text("zone", row => place(row).Zone)
        .Count("cell_id", row => place(row).CellId)
        .Number("lat", row => place(row).Lat)
        .Number("lon", row => place(row).Lon);
}
