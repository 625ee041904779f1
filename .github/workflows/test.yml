name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      # As root, the tests install their system packages and may make network namespaces.
      - run: sudo env "PATH=$PATH" ROUNDTRIP_OFFICIAL_ELECTRON_ONLY=1 bash .ci/run
