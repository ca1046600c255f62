// Writes the batches beside it with Arrow's JavaScript library, which shares no code with the .NET one.
// npm install apache-arrow@21 && node write.mjs
import { writeFileSync } from "node:fs";
import * as arrow from "apache-arrow";

const column = arrow.vectorFromArray;
const field = (name, type) => new arrow.Field(name, type, true);
const struct = (members) => new arrow.Struct(Object.entries(members).map(([name, type]) => field(name, type)));
const list = (type) => new arrow.List(field("item", type));
const write = (name, columns) => writeFileSync(`${name}.arrows`, arrow.tableToIPC(new arrow.Table(columns), "stream"));

write("footprints", {
  id: column([65150000200000001n, 18446744073709551615n, 3n], new arrow.Uint64()),
  lat: column([0.5, 0.25, 112.5], new arrow.Float32()),
  lon: column([2, 3, 4], new arrow.Int8()),
  date: column([Date.UTC(2020, 11, 31, 23), Date.UTC(2021, 0, 1), Date.UTC(2021, 0, 1)], new arrow.TimestampMicrosecond("UTC")),
  agb_mg_ha: column([101.3, 0, 7], new arrow.Float64()),
  agb_sd_mg_ha: column([NaN, 1.5, null], new arrow.Float16()),
  track: column(["é", null, "é"], new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8())),
  source: column(["a", "b", "c"], new arrow.LargeUtf8()),
  deleted: column([false, null, false], new arrow.Bool()),
  tree_cover_pct: column([null, null, null], new arrow.Null()),
  waveform: column([new Uint8Array([1]), null, null], new arrow.Binary()),
});

write("forest-loss", {
  id: column(["a", "b"], new arrow.Utf8()),
  date: column([new Date("2004-02-29"), null], new arrow.DateDay()),
  deleted: column([false, true], new arrow.Bool()),
  geometry: column(
    [{ type: "Polygon", coordinates: [[[0, 0], [0.1, 0], [0.1, 0.1], [0, 0]]] }, null],
    struct({ type: new arrow.Utf8(), coordinates: list(list(list(new arrow.Float64()))) })),
});

write("covariates", {
  lat: column([1, 1, 1, 1, 1], new arrow.Float64()),
  lon: column([2, 2, 2, 2, 2], new arrow.Float64()),
  year: column([2000, null, 2000, 2000, 2000], new arrow.Int16()),
  values: column(
    [{ rain: 3.5, biome: 7 }, { rain: null, biome: 2 }, { rain: NaN, biome: null }, { rain: null, biome: null }, { rain: Infinity, biome: 1 }],
    struct({ rain: new arrow.Float32(), biome: new arrow.Uint8() })),
});

const entries = new arrow.Struct([new arrow.Field("key", new arrow.Utf8(), false), field("value", new arrow.Float64())]);
write("covariates-map", {
  lat: column([1], new arrow.Float64()),
  lon: column([2], new arrow.Float64()),
  values: column([new Map([["rain", 3.5], ["gone", null]])], new arrow.Map_(new arrow.Field("entries", entries, false))),
});
