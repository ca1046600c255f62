// All that is about zones, and about the commit as a whole.

const ALERTS_IN_SIGHT = 3;

const QUANTITIES = [
  { key: "carbon", name: "Carbon stock", colour: COLOURS.green, per: "", least: 0 },
  { key: "emission", name: "Emission", colour: COLOURS.orange, per: "/yr", least: 0 },
  { key: "removal", name: "Removal", colour: COLOURS.blue, per: "/yr", least: -Infinity },
  { key: "net", name: "Net flux", colour: COLOURS.ink, per: "/yr", least: -Infinity },
];

/** @type {(report: CarbonReport) => void} */
function drawCommit(report) {
  document.title = `${report.title} - StreamCarbon`;
  byId("title").textContent = report.title;
  const time = new Date(report.time).toISOString().slice(0, 16).replace("T", " ");
  byId("commit").textContent = `Commit ${report.commit}, ${time} UTC, release ${report.product_version}`;
  byId("quality").replaceChildren(...report.quality.flatMap(([label, text]) => [element("dt", "", label), element("dd", "", text)]));

  const alerts = report.alerts.map((alert) => alertBanner(report, alert));
  const earlier = alerts.splice(ALERTS_IN_SIGHT);
  const listed = report.alerts.length < report.alert_count ? `, of which the newest ${earlier.length} are listed` : "";
  const summary = element("summary", "", `${significant(report.alert_count - alerts.length, 12)} earlier alerts${listed}`);
  byId("messages").replaceChildren(
    ...alerts,
    ...(earlier.length > 0 ? [element("details", "", summary, ...earlier)] : []),
    ...report.notes.map((note) => element("p", "note", note)));

  const rejects = report.rejects.map((row) => [row.topic, `${row.partition}:${row.offset}`, row.reason, row.payload ?? ""]);
  byId("rejects").replaceChildren(
    rejects.length > 0 ? table(["Recent rejects", "At", "Why", "Payload"], rejects) : "Nothing was rejected.");
}

/** @type {(report: CarbonReport, alert: Alert) => HTMLElement} */
function alertBanner(report, alert) {
  const then = significant(alert.emission_mgc, 4);
  const now = report.totals.find((row) => row.zone === alert.zone && row.year === alert.year)?.emission_mgc ?? null;
  const since = now === null || significant(now, 4) === then ? "" : `, and are now ${significant(now, 4)}`;
  return element(
    "p", "alert", element("strong", "", "Alert. "),
    `Emissions in ${zoneLabel(alert.zone)} for ${alert.year} passed ${significant(alert.threshold_mgc, 6)} MgC: `,
    `they were ${then} at commit ${alert.commit}${since}.`);
}

/** @type {(report: CarbonReport, view: View) => void} */
function drawZone(report, view) {
  for (const heading of document.querySelectorAll(".zone-name")) {
    heading.textContent = zoneLabel(view.zone);
  }
  /** @type {[string, Row[], (rows: Row[], view: View) => void][]} */
  const sections = [
    ["totals", report.totals, drawTotals],
    ["attribution", report.attribution, drawAttribution],
    ["account", report.account, drawAccount],
  ];
  for (const [name, all, draw] of sections) {
    const rows = all.filter((row) => row.zone === view.zone);
    byId(`${name}-section`).hidden = rows.length === 0;
    if (rows.length > 0) {
      draw(rows, view);
    }
  }
  byId("account-period").textContent = report.account_period;
  const now = report.totals.find((row) => row.zone === view.zone && row.year === view.year);
  byId("figures").replaceChildren(...(now ? QUANTITIES.map((quantity) => figure(now, quantity)) : []));
  byId("figures-note").hidden = (now?.carbon_sd_mgc ?? null) === null;
}

/** @type {(row: Row, quantity: (typeof QUANTITIES)[number]) => HTMLElement} */
function figure(row, { key, name, per }) {
  const [value, sd] = [row[`${key}_mgc`], row[`${key}_sd_mgc`]];
  const alike = QUANTITIES.filter((other) => other.per === per);
  const unit = carbonUnit(alike.flatMap((other) => [row[`${other.key}_mgc`], row[`${other.key}_sd_mgc`]]));
  const after = value === null ? "" : `${sd === null ? "" : ` ± ${toDigits(sd / unit.mgc, 2)}`} ${unit.name}${per}`;

  // The value ends at the second digit of its SD.
  const digits = value && sd ? Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(sd)) + 2 : 4;
  return element(
    "div", "figure",
    element("p", "caption", `${name}, ${row.year}${row.is_carried ? " (carried)" : ""}`),
    element("strong", "", value === null ? "unknown" : toDigits(value / unit.mgc, Math.max(1, Math.min(digits, 6)))),
    element("span", "", after));
}

/** @type {(rows: Row[], view: View) => void} */
function drawTotals(rows, view) {
  const years = rows.map((row) => row.year);
  const carried = rows.filter((row) => row.is_carried).map((row) => row.year);
  const [stock, ...fluxes] = QUANTITIES.map(({ key, name, colour, least }) =>
    withInterval(name, colour, rows.map((row) => row[`${key}_mgc`]), rows.map((row) => row[`${key}_sd_mgc`]), least));
  drawYears("stock-chart", { years, series: [stock], per: "", carried, year: view.year, height: 290 });
  drawYears("flux-chart", { years, series: fluxes, per: "/yr", carried, year: view.year, height: 290 });
  byId("totals-table").replaceChildren(table(
    ["Year", ...QUANTITIES.map(({ name }) => name), "Carried"],
    rows.map((row) => [
      `${row.year}`,
      ...QUANTITIES.map(({ key }) => withSd(row[`${key}_mgc`], row[`${key}_sd_mgc`])),
      `${significant((100 * row.carried_area_ha) / row.area_ha, 2)} %`,
    ])));
}

/** @type {(rows: Row[], view: View) => void} */
function drawAttribution(rows, view) {
  /** @type {(name: string) => (number | null)[]} */
  const column = (name) => rows.map((row) => row[`${name}_mgc`] ?? null);
  /** @type {(name: string, colour: string, key: string) => Series} */
  const series = (name, colour, key) => ({ name, colour, values: column(key), low: column(`${key}_low`), high: column(`${key}_high`) });
  drawYears("attribution-chart", {
    years: rows.map((row) => row.year),
    series: [
      series("With fixed biomass", COLOURS.grey, "land_use_fixed"),
      series("Land use", COLOURS.orange, "land_use"),
      series("Environment", COLOURS.blue, "environment"),
    ],
    per: "/yr",
    carried: [],
    year: view.year,
    height: 290,
  });
}

/** @type {(rows: Row[]) => void} */
function drawAccount(rows) {
  byId("account-table").replaceChildren(table(
    ["Class", "Area, ha", "Opening", "Net gain", "Closing", "Outside applicability"],
    rows.map((row) => [
      row.class,
      significant(row.area_ha, 6),
      ...["opening", "net_gain", "closing"].map((key) => withSd(row[`${key}_mgc`], row[`${key}_sd_mgc`])),
      row.outside_applicability_pct === null ? "unknown" : `${significant(row.outside_applicability_pct, 2)} %`,
    ])));
}
