/** Builds each thing that is shipped from a copy of the checkout, installs it elsewhere, and runs a test with it. */

import { cpSync, existsSync, readdirSync, readFileSync, realpathSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { assert, fixture, mark } from "runner";
import { onOneHost, run, sha256, succeed, SYSTEM, TOP } from "./support.ts";

export const marks = [onOneHost, mark.parallel, mark.timeout(400)];

const NPM_INSTALL = ["npm", "install", "--no-audit", "--no-fund", "--prefer-offline"];
const TEST = `import { assert, expect } from "runner";
export function test_sum() { assert(1 + 1 === 2); expect([1]).toEqual([1]); }
`;

/** The files that a clone would have, as they are now. Building there leaves alone the binary that runs these tests. */
export const source = fixture(async ({ tmpdir }) => {
  const listed = await succeed(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const file of listed.split("\0").filter((file) => file && existsSync(join(TOP, file)))) {
    cpSync(join(TOP, file), tmpdir.join("source", file));
  }
  return tmpdir.join("source");
});

/** The same, with this checkout's packages and the slow first steps of a build. The install from git does those anew. */
export const checkout = fixture(({ source }) => {
  symlinkSync(realpathSync(join(TOP, "node_modules")), join(source, "node_modules"));
  for (const file of ["dist/declarations.txt", "dist/bytecode.order"]) {
    if (existsSync(join(TOP, file))) cpSync(join(TOP, file), join(source, file));
  }
  return source;
});

/** A user's project. */
export const user = fixture(({ tmpdir }) => {
  tmpdir.write("user/package.json", '{ "type": "module" }');
  tmpdir.write("user/test_a.ts", TEST);
  return { cwd: tmpdir.join("user") };
});

async function assertPasses(command, options) {
  assert(/^1 passed in/m.test(await succeed(command, options)));
}

/** npm builds the clone, packs it, and installs the archive, so this covers `npm pack` too. */
export async function test_npm_installs_from_git({ source, user }) {
  const git = (...args) =>
    succeed(["git", "-c", "user.name=t", "-c", "user.email=t@example.org", ...args], { cwd: source });
  await git("init", "-q");
  await git("add", ".");
  await git("commit", "-qm", "All");
  await succeed([...NPM_INSTALL, `git+${pathToFileURL(source)}`], user);
  await succeed(["scripts/smoke", join(user.cwd, "node_modules/.bin/runner")]);
  assert.equal(readdirSync(join(user.cwd, "node_modules")).filter((name) => name[0] !== "."), ["runner"]);
  for (const file of ["LICENSE", "dist/npm/NOTICES.txt"]) {
    assert(existsSync(join(user.cwd, "node_modules/runner", file)));
  }
  await succeed(["tsc", "--noEmit", "--strict", "--module", "nodenext", "test_a.ts"], user);
  await succeed(["deno", "check", "test_a.ts"], user);
}

export async function test_a_release_installs_and_runs_with_no_environment({ checkout, server, tmpdir, user }) {
  const [out, archive] = [tmpdir.join("out"), `runner-bun-${SYSTEM}.tar.gz`];
  // Without its base, the Deno build cannot be made.
  const builds = ["--keep-going", `deno-${SYSTEM}`, `bun-${SYSTEM}`];
  // The lowest level of compression takes a third of the time.
  const options = { cwd: checkout, env: { DENORT_BIN: tmpdir.join("absent"), GZIP: "-1" } };
  const output = await succeed(["scripts/release", "--out", out, "--repository", "owner/name", ...builds], options);
  assert(output.includes(`deno-${SYSTEM} could not be built, and is left out`));
  const read = (name) => readFileSync(join(out, name));
  const sums = ["LICENSE", "NOTICES.txt", "install.sh", archive].map((name) => `${sha256(read(name))}  ${name}`);
  assert.equal(String(read("SHA256SUMS")).trim().split("\n").sort(), sums.sort());
  assert(String(read("install.sh")).includes("\nrepository='owner/name'\n"));

  const notices = String(read("NOTICES.txt"));
  for (const name of ["deno", "bun", "deno-std", "chai", "@babel/parser", "@babel/core"]) {
    assert(notices.includes(`=\n${name} `));
  }
  assert(!notices.includes("=\nfast-check "));
  const textOf = (name) => notices.split(/^={80}\n/m).find((notice) => notice.startsWith(name));
  for (const name of ["bun ", "deno-std "]) assert(/Copyright.*Permission is hereby granted/s.test(textOf(name)));
  assert(textOf("JavaScriptCore").includes("GNU LIBRARY GENERAL PUBLIC LICENSE"));
  assert(textOf("Google Code Prettify").includes("TERMS AND CONDITIONS FOR USE"));

  for (const name of readdirSync(out)) server.files.set(`latest/download/${name}`, read(name));
  await succeed([
    "sh",
    join(out, "install.sh"),
    "--base-url",
    server.url,
    "--dir",
    tmpdir.join("bin"),
  ]);
  await assertPasses([tmpdir.join("bin/runner")], { ...user, bare: true });
  await succeed(["scripts/smoke", tmpdir.join("bin/runner")]);
}

export async function test_a_release_refuses_an_unknown_build_and_a_used_folder({ tmpdir }) {
  const unknown = await run(["scripts/release", "--out", tmpdir.path, "bun-amiga"]);
  assert(unknown.status === 4 && unknown.output.includes('"bun-amiga" is not a build'));
  tmpdir.write("mine", "");
  const used = await run(["scripts/release", "--out", tmpdir.path, `bun-${SYSTEM}`]);
  assert(used.status === 4 && used.output.includes("is not empty"));
}

/** With `deno` for a base the result is not the program. This checks only what the compile step puts into it. */
export async function test_deno_compile_embeds_the_whole_bundle_and_no_more({ checkout }) {
  const base = realpathSync(join(TOP, "node_modules/.bin/deno"));
  await succeed(["scripts/build", "compile"], { cwd: checkout, env: { DENORT_BIN: base } });
  const binary = readFileSync(join(checkout, "dist/runner-deno"));
  const files = readdirSync(join(checkout, "dist/deno")).map((name) => join(checkout, "dist/deno", name));
  const start = binary.lastIndexOf('{"argv":[]');
  const embedded = binary.subarray(start);
  assert.equal(files.filter((file) => !embedded.includes(readFileSync(file))), []);
  assert(binary.length - statSync(base).size < 2 * files.reduce((sum, file) => sum + statSync(file).size, 0));
  // In any other mode, the binary would not take a user's node_modules for packages.
  assert(embedded.includes('"node_modules":{"Byonm":'));
  assert(embedded.includes('"detect_cjs":true') && embedded.includes('"code_cache_key":null'));
}
