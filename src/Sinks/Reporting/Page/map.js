// The map. All its scales can be read in colour blindness: Viridis, Cividis, and two of ColorBrewer's.

/** @type {(colours: string[]) => [number, string][]} */
const evenly = (colours) => colours.map((colour, index) => [index / (colours.length - 1), colour]);

const TEAL_TO_BROWN = ["#01665e", "#5ab4ac", "#c7eae5", "#ffffff", "#f6e8c3", "#d8b365", "#8c510a"];

/** @type {Record<Scale, {colours: Plotly.ColorScale, isSigned: boolean, sign: string}>} */
const SCALES = {
  stock: { colours: "Viridis", isSigned: false, sign: "" },
  uncertainty: { colours: "Cividis", isSigned: false, sign: "" },
  emission: { colours: evenly(["#ffffe5", "#fee391", "#fe9929", "#cc4c02", "#662506"]), isSigned: false, sign: "" },
  flux: { colours: evenly(TEAL_TO_BROWN), isSigned: true, sign: "Brown goes to the atmosphere, and green is taken up." },
  gain: { colours: evenly(TEAL_TO_BROWN.toReversed()), isSigned: true, sign: "Green is a gain of carbon, and brown a loss." },
};

/** @type {WeakMap<Layer, number>} */
const limits = new WeakMap();

/**
 * The end of a layer's scale: the 99th percentile of the sizes that are not zero, over all years, so that years can be compared.
 * @type {(map: BlockMap, layer: Layer) => number}
 */
function limitOf(map, layer) {
  if (!limits.has(layer)) {
    const sizes = map.values[layer.column].map((value, index) => Math.abs(value / map.values.area_ha[index]));
    const sorted = sizes.filter((size) => size > 0 && size < Infinity).sort();
    limits.set(layer, sorted[Math.floor(0.99 * sorted.length)] ?? 1);
  }
  return limits.get(layer) ?? 1;
}

/** @type {(map: BlockMap, layer: Layer, year: number) => (number | null)[][]} For each hectare, in rows from the south. */
function pixels(map, layer, year) {
  const rows = Array.from({ length: map.rows }, () => new Array(map.columns).fill(null));
  map.blocks.forEach((place, block) => {
    const [value, areaHa] = [valueAt(map, layer.column, year, block), valueAt(map, "area_ha", year, block)];
    rows[Math.floor(place / map.columns)][place % map.columns] = value === null || !areaHa ? null : value / areaHa;
  });
  return rows;
}

/** @type {(map: BlockMap, outlines: CarbonReport["outlines"], line: Partial<Plotly.ScatterLine>) => Plotly.Data} */
function outlineTrace(map, outlines, line) {
  const middle = map.west + (map.columns * map.step) / 2;
  const crosses = map.west + map.columns * map.step > 180.001;
  const rings = outlines.flatMap((zone) => zone.rings);
  /** @type {(axis: number) => (number | null)[]} */
  const along = (axis) => rings.flatMap((ring) => {
    // A map that crosses the antimeridian goes on past 180 E.
    const turn = axis === 0 && crosses && ring[0] < middle - 180 ? 360 : 0;
    return [...ring.filter((_, index) => index % 2 === axis).map((degrees) => degrees + turn), null];
  });
  return { type: "scatter", mode: "lines", x: along(0), y: along(1), line, hoverinfo: "skip" };
}

/** @type {(point: View["point"]) => Plotly.Data[]} A dark ring in a light one, to show on any colour. */
function pointTraces(point) {
  return point === null ? [] : [{ color: "#fff", width: 5 }, { color: COLOURS.ink, width: 2 }].map((line) => ({
    type: "scatter",
    mode: "markers",
    x: [point.lon],
    y: [point.lat],
    marker: { size: 14, color: "#0000", line },
    hoverinfo: "skip",
  }));
}

/** @type {(report: CarbonReport, view: View, map: BlockMap, layer: Layer) => void} */
function drawMap(report, view, map, layer) {
  const scale = SCALES[layer.scale];
  const [north, east] = [map.south + map.rows * map.step, map.west + map.columns * map.step];
  const stretch = 1 / Math.max(0.2, Math.cos((Math.PI * (map.south + north)) / 360));
  const z = pixels(map, layer, view.year - report.first_year);
  /** @type {Plotly.Data} */
  const heat = {
    type: "heatmap",
    z,
    x: Array.from({ length: map.columns + 1 }, (_, column) => map.west + column * map.step),
    y: Array.from({ length: map.rows + 1 }, (_, row) => map.south + row * map.step),
    zmin: scale.isSigned ? -limitOf(map, layer) : 0,
    zmax: limitOf(map, layer),
    colorscale: scale.colours,
    hoverongaps: false,
    hovertemplate: `%{z:,.4~r} ${layer.unit}<br>lat %{y:.6~r}, lon %{x:.7~r}<extra></extra>`,
    colorbar: {
      orientation: "h", yref: "container", y: 0, yanchor: "bottom", len: 0.9, thickness: 12, outlinewidth: 0, tickformat: "~r",
      title: { text: layer.unit, side: "right" },
    },
  };
  const drawnHeight = ((byId("map").clientWidth - 50) * stretch * map.rows) / map.columns;
  /** @type {Partial<Plotly.LayoutAxis>} */
  const axis = {
    showgrid: false, zeroline: false, showline: true, mirror: true, linecolor: "#bfc8c4", ticksuffix: "°", automargin: true,
    constrain: "domain",
  };
  Plotly.react(byId("map"), [
    heat,
    outlineTrace(map, report.outlines, { color: "#1d2a2890", width: 0.8 }),
    outlineTrace(map, report.outlines.filter((each) => each.zone === view.zone), { color: "#cc3399", width: 2.5 }),
    ...pointTraces(view.point),
  ], {
    ...baseLayout(),
    height: Math.min(560, Math.max(160, drawnHeight)) + 100,
    plot_bgcolor: "#e4e8e9",
    margin: { l: 44, r: 6, t: 26, b: 74 },
    uirevision: "kept",
    xaxis: { ...axis, range: [map.west, east] },
    yaxis: { ...axis, range: [map.south, north], scaleanchor: "x", scaleratio: stretch },
  }, { responsive: true, displaylogo: false, modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]] });

  const size = `${significant(map.step, 3)}°`;
  byId("map-note").textContent = [
    z.some((row) => row.some((value) => value !== null)) ? "" : `This is not known for ${view.year}.`,
    map.years === 1 && report.first_year < report.last_year ? "It is over all years." : "",
    scale.sign,
    map.factor > 1 ? `Cells are shown in blocks of ${map.factor} × ${map.factor}, or ${size}.` : `Cells are ${size}.`,
    map.factor > 1 && layer.scale === "uncertainty" ? "A block has the mean of its cells' SDs." : "",
    "The scale ends at the 99th percentile of all years, and grey is unknown. Drag to zoom.",
  ].join(" ");
}
