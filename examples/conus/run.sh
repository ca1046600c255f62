#!/usr/bin/env bash
# Carbon in the forests of the contiguous United States, from FIA plots, with the emissions of large fires.
# Usage: run.sh DATA_DIR PROJECT_DIR [options for init, such as --set zones.file=states.geojson]
set -euo pipefail
# shellcheck source=examples/start.sh
. "$(dirname "$0")/../start.sh" conus "$@"

# Every cell is held out in its turn, since the scores are what this example is for.
streamcarbon init "$project" --bbox=-125,24,-66,50 --years 2000-2015 --set project.description="CONUS example" \
  --set model.full_validation_samples=100000 "${@:3}"

# The table has no year, so it stands for 2000. Its covariates are averaged over each cell's plots.
ingest covariates "$data/fia_conus_86933.csv" \
  --map elevation_m=elev --map rain_mm=ppt --map max_temperature=tmax --map min_temperature=tmin --map tree_cover_pct=tcc
ingest plots "$data/fia_conus_86933.csv" --map agb_mg_ha=bio_acre --unit agb_mg_ha=short_ton/acre --set year=2000
ingest burned-area "$data/mtbs_fires_2001_2015.csv" --map id=fire_id --map area_ha=burned_ha

streamcarbon run --project "$project"
streamcarbon validate --project "$project"
streamcarbon query --project "$project" "
  SELECT year, round(carbon_mgc / 1e9, 2) AS carbon_pgc, round(carbon_sd_mgc / 1e9, 2) AS sd_pgc,
         round(emission_mgc / 1e6, 1) AS fire_tgc, round(emission_sd_mgc / 1e6, 1) AS sd_tgc
  FROM totals WHERE zone = 'all' ORDER BY year"
