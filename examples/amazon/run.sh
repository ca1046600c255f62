#!/usr/bin/env bash
# Carbon in the southern Amazon, 2003-2018, from field plots, PRODES clearing and coarse covariates.
# Usage: run.sh DATA_DIR PROJECT_DIR [options for init, such as --kafka HOST:PORT]
set -euo pipefail
# shellcheck source=examples/start.sh
. "$(dirname "$0")/../start.sh" amazon "$@"
layers=$data/covariates

streamcarbon init "$project" --bbox=-66,-16,-46,-4 --years 2003-2018 --resolution 0.1 \
  --set project.description="Southern Amazon example" \
  --set bookkeeping.loss_as_clearing=true --set bookkeeping.climate_layers=rain_mm "${@:3}"

# Static layers. In the NDVI, 254 is sea; among the biomes, 0 is none.
ingest covariates "$layers"/worldclim14_10m_bio*.tif
ingest covariates "$layers/etopo5_land_elevation.tif" --layer elevation_m
ingest covariates "$layers/copernicus_ndvi_lts_jun21.tif" --layer ndvi --nodata 254
ingest covariates "$layers/Ecoregions2017_biome.tif" --layer biome --nodata 0

# Annual layers. The bands are named after their years.
ingest covariates "$layers"/vod_mean_*.tif --layer vod
ingest covariates "$layers/chirps_annual_mm_2003_2018.tif" --layer rain_mm

# Some cells have no biomass, some municipalities no boundary, and 2000 has no clearing: those rows are reported and skipped.
ingest plots "$data/agbref_cells.csv" --map year=AVG_YEAR --skip-bad
ingest forest-loss "$data/prodes_municipality_2000_2021.csv" --skip-bad \
  --map year=ano --map area_ha=incremento --unit area_ha=km2 \
  --geometry "$data/municipalities.geojson" --join id_municipio

streamcarbon run --project "$project"
streamcarbon query --project "$project" "
  SELECT year, round(cleared_ha) AS cleared_ha, round(carbon_mgc / 1e9, 2) AS carbon_pgc,
         round(emission_mgc / 1e6, 1) AS emission_tgc, round(net_mgc / 1e6, 1) AS net_tgc
  FROM totals WHERE zone = 'all' ORDER BY year"
streamcarbon query --project "$project" "
  SELECT year, round(land_use_mgc / 1e6, 1) AS land_use_tgc, round(land_use_fixed_mgc / 1e6, 1) AS fixed_tgc,
         round(land_use_default_mgc / 1e6, 1) AS default_tgc, round(environment_mgc / 1e6, 1) AS environment_tgc
  FROM attribution_totals WHERE zone = 'all' ORDER BY year"
streamcarbon report --project "$project"
