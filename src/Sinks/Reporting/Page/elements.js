// Everything from the data enters the page here, and only as text.

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 * @returns {HTMLElement}
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** @type {(header: string[], rows: string[][]) => HTMLElement} */
function table(header, rows) {
  /** @type {(tag: string, cells: string[]) => HTMLElement} */
  const row = (tag, cells) => element("tr", "", ...cells.map((cell) => element(tag, "", cell)));
  return element("table", "", element("thead", "", row("th", header)), element("tbody", "", ...rows.map((cells) => row("td", cells))));
}

/** @type {(id: string, options: string[][], chosen: string) => void} Each option is a value and its label. */
function fillSelect(id, options, chosen) {
  byId(id).replaceChildren(...options.map(([value, label]) => new Option(label, value, false, value === chosen)));
}

/** @type {(value: number | null, digits: number) => string} */
function significant(value, digits) {
  return value === null ? "unknown" : (value + 0).toLocaleString("en", { maximumSignificantDigits: digits });
}

/** @type {(value: number, digits: number) => string} With any zeros at its end, since they too are known. */
const toDigits = (value, digits) =>
  (value === 0 ? "0" : value.toLocaleString("en", { minimumSignificantDigits: digits, maximumSignificantDigits: digits }));

/** @type {(value: number | null, sd: number | null) => string} */
function withSd(value, sd) {
  return significant(value, 6) + (value === null || sd === null ? "" : ` ± ${significant(sd, 3)}`);
}

/** @type {(values: (number | null)[]) => {name: string, mgc: number}} The unit in which the largest has one to four digits. */
function carbonUnit(values) {
  const largest = Math.max(0, ...values.map((value) => Math.abs(value ?? 0)));
  const power = Math.min(3, Math.max(0, Math.floor((Math.log10(largest) - 1) / 3)));
  return { name: ["MgC", "GgC", "TgC", "PgC"][power], mgc: 1000 ** power };
}

/** @type {(zone: string) => string} */
const zoneLabel = (zone) => (zone === "all" ? "the whole project" : zone);
