#!/usr/bin/env bash
# The NDVI equation on US forest plots grouped by ecoregion, beside the random forest on the same held-out ecoregions.
# Usage: run.sh DATA_DIR PROJECT_DIR. That gets two projects, ndvi and forest.
set -euo pipefail
# shellcheck source=examples/start.sh
. "$(dirname "$0")/../start.sh" conus "$@"
root=$project
plots=$data/fia_conus_86933.csv
mkdir -p "$root"

# An ecoregion of 25 plots or more is a province. Those whose code divides by three are held out from both models.
LC_ALL=C awk -F, -v root="$root" '
  NR == 1 { print >(root "/plots.csv"); next }
  $9 !~ /^[0-9]+$/ { next }
  { sum[$9] += $3; n[$9]++ }
  $9 % 3 { print >(root "/plots.csv") }
  END {
    print "province,bio_acre" >(root "/fitted.csv"); print "province,bio_acre" >(root "/held-out.csv")
    for (code in n) if (n[code] >= 25) print code "," sum[code] / n[code] >(root (code % 3 ? "/fitted.csv" : "/held-out.csv"))
  }' "$plots"
inventory=(--map above_stump_mg_ha=bio_acre --unit above_stump_mg_ha=short_ton/acre --set year=2001)

start() {
  project=$root/$1
  streamcarbon init "$project" --bbox=-125,24,-66,50 --years 2001 --resolution 0.25 --set model.kind="$1" "${@:2}"
  ingest covariates "$data/modis_ndvi_2001_monthly_north_america.tif" --layer ndvi_total --year 2001 --scale 0.0001
  ingest covariates "$plots" --map province=ecoregion
}
judge() {
  streamcarbon run --project "$project"
  streamcarbon validate --project "$project" --inventory "$root/held-out.csv" "${inventory[@]}"
}

echo "== The random forest"
start forest --set model.ignored_layers=province
ingest covariates "$plots" --map elevation_m=elev --map rain_mm=ppt --map max_temperature=tmax --map min_temperature=tmin \
  --map tree_cover_pct=tcc
ingest plots "$root/plots.csv" --map agb_mg_ha=bio_acre --unit agb_mg_ha=short_ton/acre --set year=2001
judge

echo "== The published coefficients, which are for another sensor"
start ndvi --set ndvi.biomass=above_stump --set ndvi.mean_years=1
ingest covariates "$data/modis_woody_cover_2001_north_america.tif" --layer forest_fraction --scale 0.01
judge

echo "== The refitted equation"
ingest inventory "$root/fitted.csv" "${inventory[@]}"
judge

echo "== With every province"
ingest inventory "$root/held-out.csv" "${inventory[@]}"
streamcarbon run --project "$project"
streamcarbon ndvi provinces --project "$project" --format csv >"$root/provinces.csv"
streamcarbon ndvi fit "$root/provinces.csv"
