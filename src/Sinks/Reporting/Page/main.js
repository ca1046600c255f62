// Ties the controls to the drawing, and gets the report: from the page itself, or again at each commit from the server.

/** @typedef {{commit: number | null, lag: Record<string, number> | null, is_training: boolean, trouble: string | null}} LiveStatus */

const POLL_MS = 1000;

const isLive = byId("data").textContent === "";

/** @type {CarbonReport | null} */
let current = null;

/** @type {View} */
const chosen = { zone: "all", year: 0, layer: "stock", point: null };

let hearsClicks = false;

function draw() {
  if (current === null) {
    return;
  }
  byId("year-shown").textContent = `${chosen.year}`;
  drawZone(current, chosen);
  const layer = current.layers.find((each) => each.name === chosen.layer);
  const map = current.maps.find((each) => each.name === layer?.set);
  byId("map-section").hidden = !map;
  if (layer && map) {
    drawMap(current, chosen, map, layer);
    drawCell(current, chosen, map);
    if (!hearsClicks) {
      /** @type {Plotly.PlotlyHTMLElement} */ (byId("map")).on("plotly_click", ({ points: [{ x, y }] }) => {
        chosen.point = { lat: Number(y), lon: Number(x) };
        draw();
      });
      hearsClicks = true;
    }
  }
}

/** @type {(report: CarbonReport) => number} A file opens at the last year that is not carried, and the live page where the news is. */
function openingYear(report) {
  const whole = report.totals.findLast((row) => row.zone === "all" && !row.is_carried);
  return isLive ? report.last_year : (whole?.year ?? report.last_year);
}

/** @type {(report: CarbonReport) => void} */
function show(report) {
  // Whoever was at the last year stays at the last year.
  const staysAtEnd = current === null || chosen.year === current.last_year;
  chosen.year = staysAtEnd ? openingYear(report) : Math.max(report.first_year, Math.min(chosen.year, report.last_year));
  chosen.zone = report.zones.includes(chosen.zone) ? chosen.zone : "all";
  chosen.layer = (report.layers.find((layer) => layer.name === chosen.layer) ?? report.layers[0])?.name ?? chosen.layer;
  current = report;

  const zones = report.zones.filter((zone) => zone !== "all").sort((one, other) => one.localeCompare(other));
  fillSelect("zone", [["all", "The whole project"], ...zones.map((zone) => [zone, zone])], chosen.zone);
  fillSelect("layer", report.layers.map((layer) => [layer.name, layer.title]), chosen.layer);
  Object.assign(byId("year"), { min: report.first_year, max: report.last_year, value: chosen.year });
  byId("report").hidden = false;
  drawCommit(report);
  draw();
  document.body.dataset.commit = `${report.commit}`;
}

/** @type {(text: string, isTrouble: boolean) => void} */
function showLive(text, isTrouble) {
  if (byId("live").textContent !== text) {
    Object.assign(byId("live"), { textContent: text, className: isTrouble ? "trouble" : "" });
  }
}

/** @type {(path: string) => Promise<Response>} */
async function get(path) {
  const response = await fetch(path).catch(() => Promise.reject(new Error("the run has stopped, or cannot be reached.")));
  return response.ok ? response : Promise.reject(new Error(await response.text()));
}

async function follow() {
  try {
    /** @type {LiveStatus} */
    const status = await (await get("live/status")).json();
    const behind = Object.entries(status.lag ?? {}).filter(([, messages]) => messages > 0);
    const counts = behind.map(([topic, messages]) => `${significant(messages, 12)} on ${topic}`);
    const lag = status.lag === null ? "not known yet" : counts.join(", ");
    byId("lag").textContent = `Messages that no commit covers yet: ${lag || "none"}.`;
    const doing = status.is_training ? "training a model" : behind.length > 0 || status.commit === null ? "catching up" : "up to date";
    showLive(status.trouble ?? `Live: ${doing}`, status.trouble !== null);
    if (status.commit !== null && status.commit !== current?.commit) {
      show(await unpack(await (await get("live/report")).blob()));
    }
  } catch (error) {
    showLive(`Not live: ${error instanceof Error ? error.message : error}`, true);
  }
  setTimeout(follow, POLL_MS);
}

/** @type {(id: string, choose: (value: string) => void) => void} */
function onInput(id, choose) {
  byId(id).addEventListener("input", () => {
    choose(/** @type {HTMLInputElement} */ (byId(id)).value);
    draw();
  });
}

onInput("zone", (value) => (chosen.zone = value));
onInput("year", (value) => (chosen.year = Number(value)));
onInput("layer", (value) => (chosen.layer = value));
addEventListener("resize", draw);

if (isLive) {
  byId("stream-section").hidden = false;
  follow();
} else {
  unpack(fromBase64(byId("data").textContent)).then(show).catch((error) => {
    byId("title").textContent = `This browser cannot show the report: ${error}`;
  });
}
