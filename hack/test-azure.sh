#!/usr/bin/env bash
# Runs the storage tests against Azurite, which it installs from npm outside the checkout.
# Arguments go to go test.
set -euo pipefail
cd "$(dirname "$0")/.."

version=3.37.0
prefix=${XDG_CACHE_HOME:-$HOME/.cache}/dustmap/azurite-$version
azurite=$prefix/node_modules/.bin/azurite-blob
if [[ ! -x $azurite ]]; then
  npm install --prefix "$prefix" --no-audit --no-fund --ignore-scripts "azurite@$version"
fi

log=$(mktemp)
AZURITE_ACCOUNTS=dustmap:dGVzdA== "$azurite" --blobHost 127.0.0.1 --blobPort 0 \
  --inMemoryPersistence --disableTelemetry --skipApiVersionCheck --silent >"$log" 2>&1 &
server=$!
trap 'kill "$server"; rm "$log"' EXIT

until port=$(sed -n 's/.*listens on http:.*:\([0-9]*\).*/\1/p' "$log") && [[ $port ]]; do
  if ! kill -0 "$server" 2>/dev/null; then
    cat "$log" >&2
    exit 1
  fi
  sleep 0.2
done

DUSTMAP_AZURITE_PORT=$port go test -count=1 -run /azure "$@" ./internal/storage/bucket ./internal/storage/store
