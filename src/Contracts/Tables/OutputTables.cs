namespace StreamCarbon.Contracts.Tables;

/// <summary>The published tables. Their names and columns are a public interface: add, but never rename or remove.</summary>
public static class OutputTables
{
    /// <summary>The file of <see cref="Trends"/> that holds the zones. The others are tiles.</summary>
    public const string ZonesPart = "zones";

    public static Table<CellRow<Sample>> Samples { get; } = Table.OfCells<Sample>("samples")
        .Count("n_plots", row => row.Value.Plots)
        .Count("n_footprints", row => row.Value.Footprints)
        .Number("agb_mg_ha", row => row.Value.AgbMgHa)
        .Number("agb_se_mg_ha", row => row.Value.AgbSeMgHa)
        .Flag("trains_model", row => row.Value.TrainsModel)
        .Count("n_tracks", row => row.Value.Tracks)
        .Number("cover_ratio", row => row.Value.CoverRatio)
        .Flag("radar_saturated", row => row.Value.RadarSaturated);

    public static Table<CellRow<DisturbedArea>> Disturbance { get; } = Table.OfCells<DisturbedArea>("disturbance")
        .Number("cleared_ha", row => row.Value.ClearedHa)
        .Number("burned_ha", row => row.Value.BurnedHa)
        .Number("degraded_ha", row => row.Value.DegradedHa)
        .Number("capped_ha", row => row.Value.CappedHa);

    public static Table<CellRow<StockRow>> Stocks { get; } = Table.OfCells<StockRow>("stocks")
        .Number("area_ha", row => row.Value.Stock.AreaHa)
        .Number("agb_mg_ha", row => row.Value.Stock.AgbMgHa)
        .Sd("agb", "mg_ha", row => row.Value.AgbSpread)
        .Number("bgb_mg_ha", row => row.Value.Stock.BgbMgHa)
        .Number("carbon_mgc_ha", row => row.Value.Stock.CarbonMgcHa)
        .Number("carbon_mgc", row => row.Value.Stock.CarbonMgc)
        .Sd("carbon", "mgc", row => row.Value.CarbonSpread)
        .Text("basis", row => NameOf(row.Value.Stock.Basis))
        .Text("model_id", row => row.Value.Stock.ModelId)
        .Flag("gap_filled", row => row.Value.Stock.IsGapFilled)
        .Flag("in_applicability", row => row.Value.Stock.InApplicability);

    public static Table<CellRow<FluxRow>> Fluxes { get; } = Table.OfCells<FluxRow>("fluxes")
        .CellFlux("clearing", Measure.Clearing, row => row.Value.Flux.Emission.ClearingMgc)
        .CellFlux("fire_forest", Measure.FireForest, row => row.Value.Flux.Emission.FireForestMgc)
        .CellFlux("fire_nonforest", Measure.FireNonForest, row => row.Value.Flux.Emission.FireNonForestMgc)
        .CellFlux("degradation", Measure.Degradation, row => row.Value.Flux.Emission.DegradationMgc)
        .CellFlux("emission", Measure.Emission, row => row.Value.Flux.Emission.TotalMgc)
        .Number("emission_factor_sd_mgc", row => row.Value.SpreadOf(Measure.Emission)?.Factor)
        .CellFlux("removal", Measure.Removal, row => row.Value.Flux.RemovalMgc)
        .CellFlux("net", Measure.Net, row => row.Value.Flux.NetMgc)
        .Text("basis", row => NameOf(row.Value.Flux.Basis))
        .Flag("after_carried", row => row.Value.Flux.AfterCarried)
        .Flag("degradation_extended", row => row.Value.Flux.ExtendedDegradedHa is not null);

    public static Table<ZoneTotals> Totals { get; } = new Table<ZoneTotals>("totals")
        .Text("zone", row => row.Zone)
        .Area("area", Measure.Area)
        .TotalInParts("carbon", Measure.Carbon)
        .TotalInParts("clearing", Measure.Clearing)
        .TotalInParts("fire_forest", Measure.FireForest)
        .TotalInParts("fire_nonforest", Measure.FireNonForest)
        .TotalInParts("degradation", Measure.Degradation)
        .TotalInParts("emission", Measure.Emission)
        .TotalInParts("removal", Measure.Removal)
        .TotalInParts("net", Measure.Net)
        .Area("carried_area", Measure.CarriedArea)
        .Area("after_carried_area", Measure.AfterCarriedArea)
        .Area("gap_filled_area", Measure.GapFilledArea)
        .Area("extension_area", Measure.ExtensionArea)
        .Area("cleared", Measure.Cleared)
        .Area("burned", Measure.Burned)
        .Area("degraded", Measure.Degraded)
        .Area("extended_degraded", Measure.ExtendedDegraded)
        .Area("capped", Measure.Capped)
        .Area("unaccounted", Measure.Unaccounted)
        .Area("forest_area", Measure.ForestArea)
        .Number("nonforest_area_ha", row => row.Totals[Measure.Area] - row.Totals.Known(Measure.ForestArea))
        .Total("forest_carbon", Measure.ForestCarbon)
        .Total("nonforest_carbon", Measure.NonForestCarbon)
        .Total("forest_emission", Measure.ForestEmission)
        .Number("nonforest_emission_mgc", row => row.Totals[Measure.CoverArea] > 0 ? row.Totals.Known(Measure.FireNonForest) : null)
        .Number("nonforest_emission_sd_mgc", row => row.Totals[Measure.CoverArea] > 0 ? row.SpreadOf(Measure.FireNonForest)?.Total : null)
        .Total("forest_removal", Measure.ForestRemoval)
        .Total("nonforest_removal", Measure.NonForestRemoval)
        .Total("forest_net", Measure.ForestNet)
        .Total("nonforest_net", Measure.NonForestNet)
        .Intact("intact_low", Measure.IntactLowArea, Measure.IntactLowAdjustment)
        .Intact("intact_high", Measure.IntactHighArea, Measure.IntactHighAdjustment)
        .Area("intact_no_rate", Measure.IntactNoRateArea);

    public static Table<TrendRow> Trends { get; } = new Table<TrendRow>("trends", IsSplitByYear: false)
        .Text("zone", row => row.Zone)
        .Count("cell_id", row => row.CellId)
        .Number("lat", row => row.Lat)
        .Number("lon", row => row.Lon)
        .Count("n_years", row => row.Trend.Years)
        .Count("first_year", row => row.Trend.FirstYear)
        .Count("last_year", row => row.Trend.LastYear)
        .Number("mean_carbon_mgc", row => row.Trend.MeanCarbonMgc)
        .Number("slope_mgc_yr", row => row.Trend.SlopeMgcYr)
        .Sd("slope", "mgc_yr", row => row.Trend.SlopeSpread)
        .Number("sen_slope_mgc_yr", row => row.Trend.SenSlopeMgcYr)
        .Number("mann_kendall_p", row => row.Trend.MannKendallP)
        .Number("carbon_cv", row => row.Trend.CarbonCv)
        .Number("net_iav_mgc", row => row.Trend.NetIavMgc)
        .Number("emission_iav_mgc", row => row.Trend.EmissionIavMgc)
        .Number("removal_iav_mgc", row => row.Trend.RemovalIavMgc)
        .Text("reason", row => row.Trend.Reason);

    public static Table<AccountRow> Accounts { get; } = new Table<AccountRow>("accounts", IsSplitByYear: false)
        .Text("zone", row => row.Zone)
        .Text("class", row => row.Class)
        .Number("area_ha", row => row.AreaHa)
        .Number("opening_mgc", row => row.OpeningMgc)
        .Number("opening_sd_mgc", row => row.OpeningSdMgc)
        .Number("net_gain_mgc", row => row.NetGainMgc)
        .Number("net_gain_sd_mgc", row => row.NetGainSdMgc)
        .Number("closing_mgc", row => row.ClosingMgc)
        .Number("closing_sd_mgc", row => row.ClosingSdMgc)
        .Number("net_sequestration_mgc", row => row.SequestrationMgc)
        .Number("net_emission_mgc", row => row.EmissionMgc)
        .Number("conversion_emission_mgc", row => row.ConversionMgc)
        .Number("degradation_emission_mgc", row => row.DegradationMgc)
        .Number("other_emission_mgc", row => row.OtherEmissionMgc)
        .Number("outside_applicability_pct", row => 100 * (row.OutsideHa / row.AreaHa))
        .Number("no_opening_ha", row => row.NoOpeningHa)
        .Number("unattributed_ha", row => row.UnattributedHa)
        .Text("unmapped_closing_codes", row => row.UnmappedClosingCodes)
        .Count("n_references", row => row.References);

    public static Table<CellRow<AccountCell>> AccountCells { get; } =
        (Table.OfCells<AccountCell>("account_cells") with { IsSplitByYear = false })
        .Text("class", row => row.Value.Class)
        .Number("area_ha", row => row.Value.AreaHa)
        .Number("opening_mgc_ha", row => row.Value.OpeningMgcHa)
        .Number("net_gain_mgc_ha", row => row.Value.GainMgcHa)
        .Number("net_gain_sd_mgc_ha", row => row.Value.SdMgcHa)
        .Number("net_gain_q05_mgc_ha", row => row.Value.LowerMgcHa)
        .Number("net_gain_q95_mgc_ha", row => row.Value.UpperMgcHa)
        .Number("dissimilarity", row => row.Value.Dissimilarity)
        .Flag("in_applicability", row => row.Value.InApplicability);

    public static Table<Reject> Rejects { get; } = new Table<Reject>("rejects", IsSplitByYear: false)
        .Text("topic", row => row.Topic)
        .Count("partition", row => row.Partition)
        .Count("offset", row => row.Offset)
        .Text("reason", row => row.Reason)
        .Text("payload", row => row.Payload);

    public static IReadOnlyList<Table> All { get; } =
    [
        Samples, Disturbance, Stocks, Fluxes, Totals, Trends, Accounts, AccountCells,
        AttributionTables.Cells, AttributionTables.Totals, AttributionTables.Summary, AttributionTables.Climate, Rejects,
    ];

    private static string NameOf(Basis basis) => basis == Basis.Mapped ? "mapped" : "carried";

    private static Table<TRow> Sd<TRow>(this Table<TRow> table, string name, string unit, Func<TRow, Spread?> spread) => table
        .Number($"{name}_sd_{unit}", row => spread(row)?.Total)
        .Number($"{name}_residual_sd_{unit}", row => spread(row)?.Residual)
        .Number($"{name}_model_sd_{unit}", row => spread(row)?.Model);

    private static Table<CellRow<FluxRow>> CellFlux(
        this Table<CellRow<FluxRow>> table, string name, Measure measure, Func<CellRow<FluxRow>, double?> value) =>
        table.Number($"{name}_mgc", value).Sd(name, "mgc", row => row.Value.SpreadOf(measure));

    private static Table<ZoneTotals> Area(this Table<ZoneTotals> table, string name, Measure measure) =>
        table.Number($"{name}_ha", row => row.Totals.Known(measure));

    private static Table<ZoneTotals> Total(this Table<ZoneTotals> table, string name, Measure measure) => table
        .Number($"{name}_mgc", row => row.Totals.Known(measure))
        .Number($"{name}_sd_mgc", row => row.SpreadOf(measure)?.Total);

    private static Table<ZoneTotals> TotalInParts(this Table<ZoneTotals> table, string name, Measure measure) => table
        .Number($"{name}_mgc", row => row.Totals.Known(measure))
        .Sd(name, "mgc", row => row.SpreadOf(measure))
        .Number($"{name}_factor_sd_mgc", row => row.SpreadOf(measure)?.Factor);

    private static Table<ZoneTotals> Intact(this Table<ZoneTotals> table, string name, Measure area, Measure adjustment) => table
        .Area($"{name}_area", area)
        .Number($"{name}_removal_mgc", row => row.Totals[Measure.Removal] + row.Totals.Known(adjustment))
        .Number($"{name}_net_mgc", row => row.Totals[Measure.Net] + row.Totals.Known(adjustment));
}
