# shellcheck shell=bash
# What every example starts with. It takes the example's name and arguments, sets $data and $project, and defines `ingest`.
usage="usage: $0 DATA_DIR PROJECT_DIR [options for init]"
data=${2:?$usage}
project=${3:?$usage}
if [ -d "$data/$1" ]; then data=$data/$1; fi

# The installed tool, or else the one in this checkout.
if ! command -v streamcarbon >/dev/null; then
  cli=$(dirname "${BASH_SOURCE[0]}")/../src/Cli
  dotnet build "$cli" --configuration Release --verbosity quiet >&2
  streamcarbon() { dotnet run --project "$cli" --configuration Release --no-build -- "$@"; }
fi
ingest() { streamcarbon ingest --project "$project" "$@"; }
