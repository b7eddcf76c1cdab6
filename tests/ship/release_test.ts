/** What stands between a build and its release: the smoke test, and leaving out the builds that fail. */

import { readdirSync } from "node:fs";
import { assert, fixture } from "runner";
import { onOneHost, run, sha256, succeed, TOP, writeScript } from "./support.ts";

export async function test_this_build_passes_the_smoke_test() {
  assert.equal(await succeed(["scripts/smoke", "runner"]), "smoke: passed\n");
}

export const test_a_build_that_does_not_isolate_fails_the_smoke_test = onOneHost(async ({ tmpdir }) => {
  writeScript(
    tmpdir.join("leaky"),
    `[ "$1" = --init ] || set -- "$@" --no-isolate\nexec "${TOP}/tests/bin/runner" "$@"`,
  );
  const { status, output } = await run(["scripts/smoke", tmpdir.join("leaky")]);
  assert(status === 1 && output.includes("1 failed, 4 passed"), output);
});

/** Makes a release of some builds, of which some have passed, and filters it. */
export const filter = fixture(({ tmpdir }) => (built, passed) => {
  const names = ["install.sh", ...built.map((build) => `runner-${build}.tar.gz`)];
  for (const name of names) tmpdir.write(`release/${name}`, name);
  tmpdir.write("release/SHA256SUMS", names.map((name) => `${sha256(name)}  ${name}\n`).join(""));
  for (const build of passed) tmpdir.write(`passed/${build}`, "");
  return run(["scripts/release-filter", tmpdir.join("release"), tmpdir.join("passed")]);
});

const ALL = ["linux-x64", "linux-arm64", "macos-x64", "macos-arm64", "windows-x64"]
  .flatMap((system) => [`deno-${system}`, `bun-${system}`]);

export const test_failed_builds_are_left_out_and_named = onOneHost(async ({ filter, tmpdir }) => {
  const good = ALL.slice(1, -2);
  const { status, output } = await filter(ALL.slice(1), good);
  assert.equal([status, ...output.match(/^- .*/gm)], [
    0,
    "- `deno-linux-x64` could not be built. Use `bun-linux-x64`.",
    "- `deno-windows-x64` did not pass its tests. There is no build for this system.",
    "- `bun-windows-x64` did not pass its tests. There is no build for this system.",
  ]);
  const kept = ["install.sh", ...good.map((build) => `runner-${build}.tar.gz`)];
  assert.equal(readdirSync(tmpdir.join("release")).sort(), ["SHA256SUMS", ...kept].sort());
  assert.equal(tmpdir.read("release/SHA256SUMS"), kept.map((name) => `${sha256(name)}  ${name}\n`).join(""));
});

export const test_a_release_needs_one_good_build = onOneHost(async ({ filter }) => {
  assert.equal((await filter(ALL, [])).status, 1);
  assert.equal(await filter(ALL, ALL), { status: 0, output: "Every build passed its tests on its own system.\n" });
});
