name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  checks:
    runs-on: ubuntu-latest
    container: golang:1.26-bookworm # .ci/packages names Debian's packages
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
          fetch-depth: 0 # make verify compares with earlier releases
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cache/dustmap
            ~/.cache/go-build
            /go/pkg/mod
          key: checks-${{ hashFiles('**/go.sum') }}
          restore-keys: checks-
      - run: git config --global --add safe.directory "$PWD"
      # The public catalogs are not in the repository. Under CI=true their tests would fail, not skip.
      - run: CI=false .ci/run

  kind:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
      - uses: helm/kind-action@v1
        with:
          cluster_name: dustmap
      - name: Install the operator
        run: |
          make image IMAGE_PLATFORMS=linux/amd64 RELEASE_FLAGS=
          kind load image-archive dist/dustmap-image.tar --name dustmap
          kubectl apply -k config/default
          kubectl -n dustmap-system rollout status deployment/dustmap-operator --timeout=5m
      - run: CI=false make test-e2e-existing
      - if: failure()
        run: kubectl -n dustmap-system logs deployment/dustmap-operator --tail=200
