#!/usr/bin/env bash
# Fails if a program written against the exported Go API of one of the given commits could break.
set -euo pipefail
cd "$(dirname "$0")/.."

apidiff=$(go tool -n -modfile=hack/tools/go.mod apidiff)
module=$(go list -m)
# A fixed folder lets the build cache serve the next run.
old=${XDG_CACHE_HOME:-$HOME/.cache}/dustmap/releases
status=0
for release in "$@"; do
  rm -rf "${old:?}/$release"
  mkdir -p "$old/$release"
  git archive "$release" | tar -x -C "$old/$release"
  for package in "$module" "$module"/{api/v1alpha1,controllers,trainer}; do
    (cd "$old/$release" && GOFLAGS=-tags=lite "$apidiff" -w api.export "$package")
    breaks=$(GOFLAGS=-tags=lite "$apidiff" -incompatible "$old/$release/api.export" "$package")
    if [[ -n $breaks ]]; then
      printf '%s breaks with %s:\n%s\n' "$package" "$release" "$breaks" >&2
      status=1
    fi
  done
done
exit "$status"
