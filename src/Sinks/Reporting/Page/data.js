// Unpacks what ReportData.cs packs.

/** @typedef {{zone: string, year: number} & Record<string, any>} Row A row of a table, where null is unknown. */
/** @typedef {"stock" | "uncertainty" | "emission" | "flux" | "gain"} Scale */
/** @typedef {{name: string, title: string, unit: string, scale: Scale, set: string, column: string}} Layer */
/** @typedef {{zone: string, year: number, threshold_mgc: number, emission_mgc: number, commit: number}} Alert */

/**
 * @typedef {object} BlockMap
 * @property {string} name
 * @property {number} factor Cells along the side of a block.
 * @property {number} step The side of a block, in degrees.
 * @property {number} west
 * @property {number} south
 * @property {number} rows
 * @property {number} columns
 * @property {number} years
 * @property {number} count
 * @property {string[]} names
 * @property {Int32Array} blocks The place of each block that has values: row times columns plus column.
 * @property {Record<string, Float32Array>} values By year, and then by block.
 */

/**
 * @typedef {object} CarbonReport
 * @property {string} title
 * @property {number} commit
 * @property {string} time
 * @property {string} product_version
 * @property {number} first_year
 * @property {number} last_year
 * @property {string[]} notes
 * @property {string[][]} quality
 * @property {string[]} zones
 * @property {{zone: string, rings: number[][]}[]} outlines
 * @property {Alert[]} alerts The newest first, and of very many only those.
 * @property {number} alert_count
 * @property {Row[]} totals
 * @property {Row[]} attribution
 * @property {string | null} account_period
 * @property {Row[]} account
 * @property {Row[]} rejects
 * @property {Layer[]} layers
 * @property {BlockMap[]} maps
 */

/**
 * What the reader has chosen. It outlasts a new commit.
 * @typedef {{zone: string, year: number, layer: string, point: {lat: number, lon: number} | null}} View
 */

/**
 * @param {Blob} packed
 * @returns {Promise<CarbonReport>}
 */
async function unpack(packed) {
  const bytes = new Uint8Array(await new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer());
  let position = 4 + new DataView(bytes.buffer).getInt32(0, true);
  /** @type {CarbonReport} */
  const report = JSON.parse(new TextDecoder().decode(bytes.subarray(4, position)));

  /** @type {(count: number) => ArrayBuffer} */
  const next = (count) => {
    const numbers = new Uint8Array(4 * count);
    for (let place = 0; place < 4; place++) {
      for (let index = 0; index < count; index++) {
        numbers[4 * index + place] = bytes[position++];
      }
    }
    return numbers.buffer;
  };

  for (const map of report.maps) {
    map.blocks = new Int32Array(next(map.count));
    map.values = Object.fromEntries(map.names.map((name) => [name, new Float32Array(next(map.count * map.years))]));
  }
  return report;
}

/** @type {(base64: string) => Blob} */
function fromBase64(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) {
    bytes[index] = text.charCodeAt(index);
  }
  return new Blob([bytes]);
}

/**
 * @param {BlockMap} map
 * @param {{lat: number, lon: number}} point
 * @returns {number} The block's index in the map's arrays, or -1 if it has none there.
 */
function blockAt(map, point) {
  const row = Math.floor((point.lat - map.south) / map.step);
  const column = Math.floor((point.lon - map.west) / map.step);
  return column >= 0 && column < map.columns ? map.blocks.indexOf(row * map.columns + column) : -1;
}

/**
 * @param {BlockMap} map
 * @param {string} name
 * @param {number} year Counted from the first. A map with no years ignores it.
 * @param {number} block
 * @returns {number | null}
 */
function valueAt(map, name, year, block) {
  const value = map.values[name][Math.min(year, map.years - 1) * map.count + block];
  return block < 0 || Number.isNaN(value) ? null : value;
}
