/** The root, the paths and ids among the arguments, and the configuration. */

import { Buffer } from "node:buffer";
import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { assert, type Fixtures, mark } from "runner";

type Use = Fixtures<typeof import("./conftest.ts")>;

export async function test_the_root_is_the_nearest_above_all_paths({ scratch }: Use) {
  scratch.write({ "a/deno.jsonc": "", "a/x/t.ts": "", "a/y/t.ts": "", "b/t.ts": "" });
  const root = async (...args: string[]) => (await scratch.settings(args)).root.slice(scratch.root.length);
  assert.equal([await root(), await root("a/x/t.ts::t", "a/y"), await root("a/x", "b")], ["", "/a", ""]);
  assert.equal(await root("--rootdir=b", "a/x"), "/b");
}

export const test_an_id_may_hold_anything_after_its_file = mark.parametrize("name", [
  "T::t",
  "has spaces [a-b]",
  "at a.ts:12",
  "t[::]",
  "-x",
  "x".repeat(5000),
], { ids: ["class", "spaces", "line", "colons", "dash", "long"] })(
  async ({ name, scratch }: { name: string } & Use) => {
    const text = `sub/a.ts::${name}`;
    for (const cwd of [".", "sub", "other/deep"]) {
      const { targets } = await scratch.write({ "sub/a.ts": "", "other/deep/b.ts": "" }).settings([text], { cwd });
      assert.equal(targets, [{ text, path: "sub/a.ts", isDirectory: false, name }]);
    }
  },
);

export async function test_lines({ scratch }: Use) {
  const { targets } = await scratch.write({ "a.ts": "", "b:7": "" }).settings(["a.ts:12", "a.ts:3:9", "b:7"]);
  assert.equal(targets.map(({ path, line }) => [path, line]), [["a.ts", 12], ["a.ts", 3], ["b:7", undefined]]);
}

export async function test_arguments_that_name_nothing({ scratch }: Use) {
  scratch.write({ "sub/test_a.ts": "" });
  assert.equal(
    await scratch.refusal(["sub/tset_a.ts::t"]),
    'Cannot find "sub/tset_a.ts": there is no such file or folder; did you mean "sub/test_a.ts"?',
  );
  assert.equal(await scratch.refusal([""]), 'Cannot find "": there is no such file or folder');
  assert((await scratch.refusal(["sub::t"])).endsWith("this is a folder"));
  assert((await scratch.refusal(["sub/test_a.ts::"])).endsWith('a name must follow "::"'));
  assert((await scratch.refusal(["sub/test_a.ts:0"])).endsWith("lines are counted from 1"));
}

export async function test_links_keep_the_ids_of_the_walk({ scratch }: Use) {
  scratch.write({ "app/runner.json": "{}", "shared/a.ts": "" });
  symlinkSync(join(scratch.root, "shared"), join(scratch.root, "app/linked"));
  symlinkSync(join(scratch.root, "app"), join(scratch.root, "door"));
  const { root, targets } = await scratch.settings(["door/linked/a.ts"]);
  assert.equal([root, targets[0].path], [join(scratch.root, "app"), "linked/a.ts"]);
}

export async function test_testpaths_serve_only_from_the_root({ scratch }: Use) {
  scratch.write({ "runner.json": '{"testpaths": ["p/*/t", "./one.ts"]}', "p/b/t/x": "", "p/a/t/x": "", "one.ts": "" });
  const paths = async (cwd: string) => (await scratch.settings([], { cwd })).targets.map((target) => target.path);
  assert.equal([await paths("."), await paths("p/a")], [["p/a/t", "p/b/t", "one.ts"], ["p/a"]]);
  assert.equal(
    await scratch.write({ "runner.json": '{"testpaths": ["p", "gone"]}' }).refusal([]),
    'Cannot find "gone" of "testpaths" in runner.json: there is no such file or folder',
  );
}

export async function test_paths_in_flags_become_relative_to_the_root({ scratch }: Use) {
  scratch.write({ "runner.json": '{"plugins": ["tools/p.ts", "pkg"], "ignore": ["./old/"]}', "tools/p.ts": "" });
  const args = "-p ../tools/p.ts --preload up.ts --ignore x --ignore *.js --deselect up.ts::t --deselect ../tools";
  const settings = await scratch.write({ "sub/up.ts": "" })
    .settings([...args.split(" "), "--confcutdir=."], { cwd: "sub", env: { RUNNER_PLUGINS: "@a/b, ./up.ts" } });
  assert.equal(settings.plugins, ["./tools/p.ts", "pkg", "@a/b", "./sub/up.ts"]);
  assert.equal([settings.preload, settings.confcutdir], [["./sub/up.ts"], "sub"]);
  assert.equal([settings.ignore, settings.deselect], [["old", "sub/x", "*.js"], ["sub/up.ts::t", "tools"]]);
}

export async function test_the_command_line_beats_the_variable_beats_addopts({ scratch }: Use) {
  scratch.write({ "runner.json": '{"timeout": 1, "addopts": "-k \'not a\' -n1 --tb=no -q --cov-report=lcov"}' });
  const settings = await scratch.settings(["-n3", "-v", "--timeout=0"], { env: { RUNNER_ADDOPTS: "-n2 --tb long" } });
  const { keyword, workers, traceback, verbosity, timeout, coverage } = settings;
  assert.equal([keyword, workers, traceback, verbosity, timeout, coverage], ["not a", 3, "long", 0, 0, undefined]);
  assert.equal(
    await scratch.refusal([], { env: { RUNNER_ADDOPTS: "--lff" } }),
    'Unknown flag --lff in RUNNER_ADDOPTS; did you mean "--lf"?',
  );
}

export async function test_which_file_is_the_configuration({ scratch }: Use) {
  const timeout = async (...args: string[]) => (await scratch.settings(args)).timeout;
  scratch.write({ "package.json": '{"runner": {"timeout": 1}}', "deno.json": '{"timeout": 9}' });
  assert.equal(await timeout(), 1);
  scratch.write({ "runner.json": '{"timeout": 2}', "ci/slow.json": '{"timeout": 3}', "app/runner.json": "{}" });
  assert.equal([await timeout(), await timeout("-c", "package.json"), await timeout("-c", "ci/slow.json")], [2, 1, 3]);
  assert.equal((await scratch.settings(["-c", "ci/slow.json"])).root, scratch.root);
  assert.equal((await scratch.settings(["-c", "app/runner.json"])).root, join(scratch.root, "app"));
}

const SAVED = '// note\r\n{ "markers": ["café: slow", "env(name): x",], /* more */ }';
const ENCODINGS: Record<string, Uint8Array> = {
  "utf-8 with a mark": Buffer.from(`\ufeff${SAVED}`),
  "utf-16le": Buffer.from(`\ufeff${SAVED}`, "utf16le"),
  "utf-16be": Buffer.from(`\ufeff${SAVED}`, "utf16le").swap16(),
  "utf-16le without a mark": Buffer.from(SAVED, "utf16le"),
};

export const test_configuration_as_editors_save_it = mark.parametrize("encoding", Object.keys(ENCODINGS))(
  async ({ encoding, scratch }: { encoding: string } & Use) => {
    assert.equal((await scratch.write({ "runner.json": ENCODINGS[encoding] }).settings([])).markers, ["café", "env"]);
  },
);

export async function test_accents_may_be_composed_either_way({ scratch }: Use) {
  const config = '{"testpaths": ["café"], "ignore": ["café/é.ts"]}'.normalize("NFD");
  const { testpaths, ignore } = await scratch.write({ "runner.json": config, "café/é.ts": "" }).settings([]);
  assert.equal([...testpaths, ...ignore].map((path) => existsSync(join(scratch.root, path))), [true, true]);
}

export async function test_faults_name_the_file_and_the_line({ scratch }: Use) {
  const fault = async (text: string | Uint8Array) =>
    (await scratch.write({ "deno.json": text }).refusal([])).replace('Cannot read "deno.json": ', "");
  assert.equal(
    await fault('{"runner": {\n"testpath": []}}'),
    'line 2 has the unknown key "testpath"; did you mean "testpaths"?',
  );
  assert.equal(
    await fault('{"runner": {\n\n"timeout": "5"}}'),
    'line 3 sets "timeout" to "5", but it takes a number of seconds from 0 to 2000000',
  );
  assert.equal(await fault('{\n"runner": null}'), "line 2 has null as the configuration, which must be an object");
  assert.equal(await fault('{"a": 1\n"b": 2}'), 'line 2 is not valid JSON: comma expected at "b"');
  assert.equal(
    await fault(Buffer.from('{"runner": {"ignore": ["café"]}}', "latin1")),
    "line 1 is not valid text; save the file as UTF-8",
  );
  assert.equal(
    await fault('{"runner": {"addopts": ["--rootdir=."]}}'),
    'Cannot use --rootdir in "addopts" of deno.json: it acts before the configuration is read',
  );
}
