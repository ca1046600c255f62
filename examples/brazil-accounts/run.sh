#!/usr/bin/env bash
# A carbon account for 2010-2018 of the Brazilian sites that airborne lidar surveyed twice, on a grid of 0.001 degree.
# Usage: run.sh DATA_DIR PROJECT_DIR [options for init, such as --kafka HOST:PORT]
set -euo pipefail
# shellcheck source=examples/start.sh
. "$(dirname "$0")/../start.sh" amazon "$@"
layers=$data/covariates
lidar=$data/refLiDAR_deltaAGB_BRA.csv

# The classes are RESOLVE's biomes.
streamcarbon init "$project" --bbox=-69,-14,-48,-2 --years 2010-2018 --resolution 0.001 \
  --set project.description="Brazilian lidar sites example" --set accounts.period=2010-2018 --set accounts.class_layer=biome \
  --set accounts.classes="1=moist forest,2=dry forest,7=savanna" --set accounts.forest_classes="moist forest,dry forest" "${@:3}"

# A row holds both visits. Those with a negative biomass or SD are reported and skipped.
for year in 2010 2018; do
  ingest plots "$lidar" --skip-bad --set year=$year --map agb_mg_ha=AGB_T_HA_$year --map agb_sd_mg_ha=AGB_T_HA_SD_$year \
    --unit agb_mg_ha=t/ha
done

# The box has 250 million cells. Only the tiles with a survey get covariates, and so an account.
near() { ingest covariates --near "$lidar" "$@"; }
near "$layers"/worldclim14_10m_bio*.tif
near "$layers/etopo5_land_elevation.tif" --layer elevation_m
near "$layers/copernicus_ndvi_lts_jun21.tif" --layer ndvi --nodata 254
near "$layers/Ecoregions2017_biome.tif" --layer biome --nodata 0

streamcarbon run --project "$project"
streamcarbon accounts --project "$project"
