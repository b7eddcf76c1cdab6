# A tag such as v0.1.0 builds every binary, tests each on its own system, and publishes those that pass.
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
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - name: Hold the tag against package.json
        if: github.event_name == 'push'
        run: |
          wanted=v$(node -p 'require("./package.json").version')
          [ "$GITHUB_REF_NAME" = "$wanted" ] || { echo "::error::The tag must be $wanted" && exit 1; }
      - run: scripts/release --keep-going --repository "$GITHUB_REPOSITORY"
      - uses: actions/upload-artifact@v7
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
      BUILD: ${{ matrix.host }}-${{ matrix.system }}
    steps:
      - name: Keep line ends as they are
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - name: Install the packages that the tests import
        run: npm ci --ignore-scripts --no-audit --no-fund && npm rebuild deno bun node
      - uses: actions/download-artifact@v8
        with:
          name: release
          path: dist/release
      - name: Unpack the binary outside the checkout
        run: |
          mkdir "$RUNNER_TEMP/bin"
          (cd "$RUNNER_TEMP/bin" && tar -xzf -) <"dist/release/runner-$BUILD.tar.gz"
          echo "$RUNNER_TEMP/bin" >>"$GITHUB_PATH"
          echo "RUNNER_BINARY=$RUNNER_TEMP/bin/runner" >>"$GITHUB_ENV"
      - run: scripts/smoke runner
      - run: runner --color=yes tests/e2e
      - name: Note that this build passed
        run: mkdir dist/passed && echo passed >"dist/passed/$BUILD"
      - uses: actions/upload-artifact@v7
        with:
          name: passed-${{ matrix.host }}-${{ matrix.system }}
          path: dist/passed
          if-no-files-found: error

  publish:
    needs: [check, build, test]
    # It waits for the tests of every build, but one that fails does not hold back the others.
    if: ${{ !cancelled() && needs.check.result == 'success' && needs.build.result == 'success' }}
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v8
        with:
          name: release
          path: dist/release
      - uses: actions/download-artifact@v8
        with:
          pattern: passed-*
          merge-multiple: true
          path: dist/passed
      - name: Leave out the builds that did not pass
        run: |
          scripts/release-filter dist/release dist/passed | tee dist/notes.md >>"$GITHUB_STEP_SUMMARY"
          cd dist/release && sha256sum --check SHA256SUMS
      - if: github.event_name == 'push'
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh release create "$GITHUB_REF_NAME" dist/release/* --repo "$GITHUB_REPOSITORY" --verify-tag \
            --notes-file dist/notes.md --generate-notes
