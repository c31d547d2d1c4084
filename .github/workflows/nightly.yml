name: nightly
on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:
permissions:
  contents: read
jobs:
  nightly:
    runs-on: ubuntu-latest
    timeout-minutes: 360
    strategy:
      fail-fast: false
      matrix:
        name: [nightly-all, nightly-linear, nightly-shuffled, nightly-sweep, nightly-tests]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - uses: actions/cache@v4
        with:
          path: artifacts/cache
          key: instances-${{ matrix.name }}-${{ hashFiles('instances.lock.json') }}
      - run: ci/nightly ${{ matrix.name }}
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: ${{ matrix.name }}
          path: artifacts/runs
