#!/usr/bin/env bash
# Carbon in Wyoming, from raw FIA tables, and the emissions of the fires in and round Yellowstone.
# Usage: run.sh DATA_DIR PROJECT_DIR [options for init, such as --kafka HOST:PORT]
set -euo pipefail
# shellcheck source=examples/start.sh
. "$(dirname "$0")/../start.sh" wyoming "$@"
layers=$data/covariates

streamcarbon init "$project" --bbox=-111.2,41,-104,45.2 --years 2010-2022 --set project.description="Wyoming example" "${@:3}"

# All static. The NDVI has twelve months, which become three layers.
ingest covariates "$layers"/worldclim14_10m_bio*.tif
ingest covariates "$layers/etopo5_land_elevation.tif" --layer elevation_m
ingest covariates "$layers/Ecoregions2017_biome.tif" --layer biome --nodata 0
ingest covariates "$layers/modis_ndvi_2001_monthly_north_america.tif" --layer ndvi
ingest covariates "$layers/modis_woody_cover_2001_north_america.tif" --layer woody_cover_pct

ingest plots "$data/WY_PLOT.csv" "$data/WY_TREE.csv"
ingest burned-area "$data/ynp_mtbs_shapefile/mtbs_perims.shp"

streamcarbon run --project "$project"
streamcarbon query --project "$project" "
  SELECT year, round(burned_ha) AS burned_ha, round(carbon_mgc / 1e6, 1) AS carbon_tgc, round(carbon_sd_mgc / 1e6, 1) AS sd_tgc,
         round(emission_mgc / 1e3, 1) AS fire_ggc, round(emission_sd_mgc / 1e3, 1) AS sd_ggc
  FROM totals WHERE zone = 'all' ORDER BY year"
