// Series by year. Plotly reads markup in its labels, so it is never given text from the data.

/** The colours of Okabe and Ito, which stay apart in colour blindness. */
const COLOURS = { green: "#009e73", orange: "#d55e00", blue: "#0072b2", ink: "#1d2a28", grey: "#7b8785" };

/** A normal 90 % interval reaches this many SDs. */
const Z90 = 1.645;

/** @typedef {{name: string, colour: string, values: (number | null)[], low?: (number | null)[], high?: (number | null)[]}} Series */

/** @type {() => Partial<Plotly.Layout>} */
const baseLayout = () => ({
  font: { family: "system-ui, sans-serif", size: 12, color: COLOURS.ink },
  paper_bgcolor: "#fff",
  plot_bgcolor: "#fff",
  showlegend: false,
});

/** @type {(name: string, colour: string, values: (number | null)[], sds: (number | null)[], least: number) => Series} */
function withInterval(name, colour, values, sds, least) {
  /** @type {(sign: number) => (number | null)[]} */
  const edge = (sign) => values.map((value, index) => (
    value === null || sds[index] === null ? null : Math.max(least, value + sign * Z90 * sds[index])));
  return { name, colour, values, low: edge(-1), high: edge(1) };
}

/**
 * A band for each unbroken run of years. A year that stands alone gets a bar.
 * @type {(years: number[], series: Series, scale: number) => Plotly.Data[]}
 */
function bands(years, series, scale) {
  /** @type {{year: number, low: number, high: number}[][]} */
  const runs = [[]];
  years.forEach((year, index) => {
    const [low, high] = [series.low?.[index] ?? null, series.high?.[index] ?? null];
    if (low === null || high === null) {
      runs.push([]);
    } else {
      runs[runs.length - 1].push({ year, low: low / scale, high: high / scale });
    }
  });
  return runs.filter((run) => run.length > 0).map((run) => ({
    type: "scatter",
    mode: "lines",
    x: [...run, ...run.toReversed()].map((point) => point.year),
    y: [...run.map((point) => point.low), ...run.toReversed().map((point) => point.high)],
    fill: "toself",
    fillcolor: `${series.colour}2b`,
    line: { width: run.length === 1 ? 10 : 0, color: `${series.colour}2b` },
    hoverinfo: "skip",
    showlegend: false,
    legendgroup: series.name,
  }));
}

/**
 * @param {string} id
 * @param {{years: number[], series: Series[], per: string, carried: number[], year: number, height: number}} chart
 */
function drawYears(id, { years, series, per, carried, year, height }) {
  const unit = carbonUnit(series.flatMap((each) => each.values));
  /** @type {Plotly.Data[]} */
  const lines = series.map((each) => ({
    type: "scatter",
    mode: "lines+markers",
    name: each.name,
    legendgroup: each.name,
    x: years,
    y: each.values.map((value) => (value === null ? null : value / unit.mgc)),
    line: { color: each.colour, width: 2 },
    marker: { size: 6, symbol: years.map((shown) => (carried.includes(shown) ? "circle-open" : "circle")) },
    hovertemplate: `%{y:,.5~r} ${unit.name}`,
  }));
  /** @type {Partial<Plotly.Shape>[]} */
  const shaded = carried.map((each) => ({
    type: "rect", yref: "paper", x0: each - 0.5, x1: each + 0.5, y0: 0, y1: 1, fillcolor: "#eceeec", line: { width: 0 }, layer: "below",
  }));
  /** @type {Partial<Plotly.Shape>} */
  const chosen = { type: "line", yref: "paper", x0: year, x1: year, y0: 0, y1: 1, line: { color: COLOURS.grey, width: 1, dash: "dot" } };
  Plotly.react(byId(id), [...series.flatMap((each) => bands(years, each, unit.mgc)), ...lines], {
    ...baseLayout(),
    height,
    margin: { l: 10, r: 6, t: 30, b: 26 },
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    hovermode: "x unified",
    shapes: [...shaded, chosen],
    xaxis: {
      range: [years[0] - 0.5, years[years.length - 1] + 0.5],
      dtick: Math.ceil((years.length * 60) / byId(id).clientWidth),
      tickformat: "d",
      showgrid: false,
      fixedrange: true,
    },
    yaxis: {
      title: { text: unit.name + per, standoff: 6 }, automargin: true, tickformat: ",~r", zerolinecolor: "#aab3b0", fixedrange: true,
    },
  }, { responsive: true, displayModeBar: false });
}
