# A tag such as v0.1.0 builds every binary, tests each on its own system, and only then publishes.
# Started by hand, it does all but the last.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  check:
    uses: ./.github/workflows/ci.yml

  build:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Hold the tag against package.json
        if: github.event_name == 'push'
        run: |
          wanted=v$(node -p 'require("./package.json").version')
          [ "$GITHUB_REF_NAME" = "$wanted" ] || { echo "::error::The tag must be $wanted" && exit 1; }
      - run: scripts/release --repository "$GITHUB_REPOSITORY"
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: dist/release
          compression-level: 0
          if-no-files-found: error

  test:
    name: ${{ matrix.host }}-${{ matrix.system }}
    needs: build
    strategy:
      fail-fast: false
      matrix:
        host: [deno, bun]
        system: [linux-x64, linux-arm64, macos-x64, macos-arm64, windows-x64]
        include:
          - { system: linux-x64, machine: ubuntu-latest }
          - { system: linux-arm64, machine: ubuntu-24.04-arm }
          - { system: macos-x64, machine: macos-15-intel }
          - { system: macos-arm64, machine: macos-latest }
          - { system: windows-x64, machine: windows-latest }
    runs-on: ${{ matrix.machine }}
    timeout-minutes: 30
    env:
      RUNNER_HOST: ${{ matrix.host }}
      ARCHIVE: runner-${{ matrix.host }}-${{ matrix.system }}.tar.gz
    steps:
      - name: Keep line ends as they are
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Install the packages that the tests import
        run: npm ci --ignore-scripts --no-audit --no-fund && npm rebuild deno bun
      - uses: actions/download-artifact@v4
        with:
          name: release
          path: dist/release
      - name: Unpack the binary outside the checkout
        run: |
          mkdir "$RUNNER_TEMP/bin"
          (cd "$RUNNER_TEMP/bin" && tar -xzf -) <"dist/release/$ARCHIVE"
          echo "$RUNNER_TEMP/bin" >>"$GITHUB_PATH"
          echo "RUNNER_BINARY=$RUNNER_TEMP/bin/runner" >>"$GITHUB_ENV"
      - name: See from outside that it can tell red from green
        run: |
          mkdir "$RUNNER_TEMP/first" && cd "$RUNNER_TEMP/first"
          export GITHUB_ACTIONS=
          runner --init
          runner
          echo 'export function test_red() { throw new Error(); }' >test_red.ts
          status=0
          runner || status=$?
          [ "$status" = 1 ]
      - run: runner --color=yes tests/e2e

  publish:
    if: github.event_name == 'push'
    needs: [check, test]
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: release
      - run: sha256sum --check SHA256SUMS
      - env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" ./* --repo "$GITHUB_REPOSITORY" --verify-tag --generate-notes
