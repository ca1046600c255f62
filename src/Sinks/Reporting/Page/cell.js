// The history of the cell that was clicked.

/** @type {Record<string, string>} */
const COLUMN_LABELS = {
  area_ha: "Area, ha",
  carbon_mgc: "Stock, MgC",
  carbon_sd_mgc: "Its SD, MgC",
  clearing_mgc: "Clearing, MgC",
  fire_forest_mgc: "Forest fire, MgC",
  fire_nonforest_mgc: "Other fire, MgC",
  degradation_mgc: "Degradation, MgC",
  emission_mgc: "Emission, MgC",
  removal_mgc: "Removal, MgC",
  net_mgc: "Net flux, MgC",
  slope_mgc_yr: "Trend, MgC a year",
  land_use_mgc: "Land use, MgC",
  environment_mgc: "Environment, MgC",
  net_gain_mgc: "Net gain in the account, MgC",
};

/** @type {(report: CarbonReport, view: View, shown: BlockMap) => void} */
function drawCell(report, view, shown) {
  // A map with no years has no history of its own, so it borrows that of the stocks.
  const map = shown.years > 1 ? shown : report.maps[0];
  const block = view.point === null ? -1 : blockAt(map, view.point);
  byId("cell-stock").hidden = byId("cell-table").hidden = block < 0;
  if (view.point === null || block < 0) {
    byId("cell-title").textContent = "Click a cell";
    byId("cell-note").textContent = "Its history appears here.";
    return;
  }

  const years = Array.from({ length: map.years }, (_, index) => report.first_year + index);
  /** @type {(name: string) => (number | null)[]} */
  const history = (name) => years.map((_, index) => valueAt(map, name, index, block));
  const carried = map.values.carried_ha ? years.filter((_, index) => valueAt(map, "carried_ha", index, block)) : [];
  const lat = map.south + (Math.floor(map.blocks[block] / map.columns) + 0.5) * map.step;
  const lon = ((map.west + ((map.blocks[block] % map.columns) + 0.5) * map.step + 180) % 360) - 180;
  byId("cell-title").textContent = `${map.factor > 1 ? "Block" : "Cell"} at lat ${+lat.toFixed(6)}, lon ${+lon.toFixed(6)}`;
  byId("cell-note").textContent = [
    map.factor > 1 ? "Sums over its cells. The sum of their SDs is the most that the block's can be." : "",
    carried.includes(view.year) ? `${view.year} is carried from the year before.` : "",
  ].join(" ");

  /** @type {(name: string, colour: string, column: string) => Series} */
  const line = (name, colour, column) => ({ name, colour, values: history(column) });
  /** @type {() => Series} */
  const stock = () => (history("carbon_sd_mgc").some((sd) => sd !== null)
    ? withInterval("Stock, with its 90 % interval", COLOURS.green, history("carbon_mgc"), history("carbon_sd_mgc"), 0)
    : line("Stock", COLOURS.green, "carbon_mgc"));
  const series = map.values.carbon_mgc ? [stock()]
    : map.values.land_use_mgc ? [line("Land use", COLOURS.orange, "land_use_mgc"), line("Environment", COLOURS.blue, "environment_mgc")]
    : [];
  drawYears("cell-stock", { years, series, per: "", carried, year: view.year, height: 220 });

  const point = view.point;
  const rows = [...new Set([map, shown])].flatMap((each) => each.names
    .filter((name) => name in COLUMN_LABELS && (each === map || name !== "area_ha"))
    .map((name) => [COLUMN_LABELS[name], significant(valueAt(each, name, view.year - report.first_year, blockAt(each, point)), 6)]));
  byId("cell-table").replaceChildren(table([`In ${view.year}`, ""], rows));
}
