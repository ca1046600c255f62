namespace StreamCarbon.Contracts.Tables;

/// <summary>The published tables. Their names and columns are a public interface: add, but never rename or remove.</summary>
public static class OutputTables
{
    public static Table<CellRow<Sample>> Samples { get; } = CellTable<Sample>("samples")
        .Count("n_plots", row => row.Value.Plots)
        .Count("n_footprints", row => row.Value.Footprints)
        .Number("agb_mg_ha", row => row.Value.AgbMgHa)
        .Number("agb_se_mg_ha", row => row.Value.AgbSeMgHa)
        .Flag("trains_model", row => row.Value.TrainsModel);

    public static Table<CellRow<DisturbedArea>> Disturbance { get; } = CellTable<DisturbedArea>("disturbance")
        .Number("cleared_ha", row => row.Value.ClearedHa)
        .Number("burned_ha", row => row.Value.BurnedHa)
        .Number("degraded_ha", row => row.Value.DegradedHa)
        .Number("capped_ha", row => row.Value.CappedHa);

    public static Table<CellRow<Stock>> Stocks { get; } = CellTable<Stock>("stocks")
        .Number("area_ha", row => row.Value.AreaHa)
        .Number("agb_mg_ha", row => row.Value.AgbMgHa)
        .Number("agb_sd_mg_ha", row => row.Value.AgbSdMgHa)
        .Number("bgb_mg_ha", row => row.Value.BgbMgHa)
        .Number("carbon_mgc_ha", row => row.Value.CarbonMgcHa)
        .Number("carbon_mgc", row => row.Value.CarbonMgc)
        .Text("basis", row => NameOf(row.Value.Basis))
        .Text("model_id", row => row.Value.ModelId);

    public static Table<CellRow<Flux>> Fluxes { get; } = CellTable<Flux>("fluxes")
        .Number("clearing_mgc", row => row.Value.Emission.ClearingMgc)
        .Number("fire_forest_mgc", row => row.Value.Emission.FireForestMgc)
        .Number("fire_nonforest_mgc", row => row.Value.Emission.FireNonForestMgc)
        .Number("degradation_mgc", row => row.Value.Emission.DegradationMgc)
        .Number("emission_mgc", row => row.Value.Emission.TotalMgc)
        .Number("removal_mgc", row => row.Value.RemovalMgc)
        .Number("net_mgc", row => row.Value.NetMgc)
        .Text("basis", row => NameOf(row.Value.Basis))
        .Flag("after_carried", row => row.Value.AfterCarried);

    public static Table<ZoneTotals> Totals { get; } = new Table<ZoneTotals>("totals")
        .Text("zone", row => row.Zone)
        .Number("area_ha", row => row.Totals.AreaHa)
        .Total("carbon", sums => sums.CarbonMgc)
        .FluxTotal("clearing", sums => sums.Emission.ClearingMgc)
        .FluxTotal("fire_forest", sums => sums.Emission.FireForestMgc)
        .FluxTotal("fire_nonforest", sums => sums.Emission.FireNonForestMgc)
        .FluxTotal("degradation", sums => sums.Emission.DegradationMgc)
        .FluxTotal("emission", sums => sums.Emission.TotalMgc)
        .Total("removal", sums => sums.KnownRemovalMgc)
        .FluxTotal("net", sums => sums.NetMgc)
        .Number("carried_area_ha", row => row.Totals.CarriedAreaHa)
        .Number("after_carried_area_ha", row => row.Totals.AfterCarriedAreaHa)
        .Number("cleared_ha", row => row.Totals.Disturbed.ClearedHa)
        .Number("burned_ha", row => row.Totals.Disturbed.BurnedHa)
        .Number("degraded_ha", row => row.Totals.Disturbed.DegradedHa)
        .Number("capped_ha", row => row.Totals.Disturbed.CappedHa)
        .Number("unaccounted_ha", row => row.Totals.UnaccountedHa);

    public static Table<Reject> Rejects { get; } = new Table<Reject>("rejects", IsSplitByYear: false)
        .Text("topic", row => row.Topic)
        .Count("partition", row => row.Partition)
        .Count("offset", row => row.Offset)
        .Text("reason", row => row.Reason)
        .Text("payload", row => row.Payload);

    public static IReadOnlyList<Table> All { get; } = [Samples, Disturbance, Stocks, Fluxes, Totals, Rejects];

    private static string NameOf(Basis basis) => basis == Basis.Mapped ? "mapped" : "carried";

    private static Table<CellRow<T>> CellTable<T>(string name) => new Table<CellRow<T>>(name)
        .Count("cell_id", row => row.CellId)
        .Number("lat", row => row.Lat)
        .Number("lon", row => row.Lon);

    /// <summary>A sum and its SD. The SD is unknown: adding cells' variances would ignore their correlation and understate it.</summary>
    private static Table<ZoneTotals> Total(this Table<ZoneTotals> table, string quantity, Func<Totals, double?> value) => table
        .Number($"{quantity}_mgc", row => value(row.Totals))
        .Number($"{quantity}_sd_mgc", _ => null);

    private static Table<ZoneTotals> FluxTotal(this Table<ZoneTotals> table, string quantity, Func<Totals, double> value) =>
        table.Total(quantity, sums => sums.IfFluxKnown(value(sums)));
}
