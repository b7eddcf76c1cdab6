import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { assert } from "runner";

const PASSES = "export function test_it() {}";
const SUITE = `
  import { DataSuite } from "runner";
  export class Upper extends DataSuite {
    files = ["data/*.test"];
    runCase(c) { return c.input.toUpperCase(); }
  }
`;

export async function test_the_walk_goes_in_name_order_and_skips_what_it_should({ project }) {
  const found = ["a/b.spec.js", "a/kept/x_test.mts", "b.test.tsx", "test_c.ts"];
  const skipped = [
    "node_modules/test_a.ts",
    ".hidden/test_a.ts",
    "built/test_a.ts",
    "a/test_gen.ts",
    "test_a.d.ts",
    "testing.ts",
  ];
  project.write(Object.fromEntries([...found, ...skipped].map((name) => [name, PASSES])));
  project.write({ ".gitignore": "built/\nkept\n", "a/.gitignore": "test_gen.ts\n!kept\n" });
  symlinkSync("..", join(project.root, "a/loop"));
  symlinkSync("a", join(project.root, "twin"));
  assert.equal((await project.run("-n0")).ids, found.map((name) => `${name}::test_it`));
  (await project.run("built", "testing.ts")).expect(0, { passed: 2 });
}

export async function test_a_dangling_link_named_like_a_test_is_an_error({ project }) {
  symlinkSync("gone.ts", join(project.root, "test_a.ts"));
  (await project.run()).expect(1, { error: 1 }).has("test_a.ts");
}

export async function test_exports_are_collected_in_source_order({ project }) {
  const { ids } = await project.write({
    "base.ts": "export class Base { test_inherited() {} test_moved() {} }",
    "test_a.ts": `
      import { Base } from "./base.ts";
      export function test_z() {}
      export class TestK extends Base { test_own() {} test_moved() {} static test_static() {} test_field = () => {}; }
      const renamed = () => {};
      export { renamed as testRenamed };
      export function testimony() { throw new Error("no test"); }
      export const test_data = [1];
      export default function test_default() {}
    `,
  }).run("-n0");
  assert.equal(ids.map((id) => id.slice("test_a.ts::".length)), [
    "test_z",
    ...["inherited", "own", "moved", "static", "field"].map((name) => `TestK::test_${name}`),
    "testRenamed",
    "test_default",
  ]);
}

export async function test_arguments_pick_items_in_their_own_order({ project }) {
  project.write({
    "test_a.ts": `
      import { mark } from "runner";
      export const test_p = mark.parametrize("s", ["a::b", "two\\nlines"])(({ s }) => {});
      export class TestK {
        test_one() {
        }
        test_two() {}
      }
      export function test_plain() {}
    `,
  });
  const picked = async (...args) => Object.keys((await project.run("-n0", ...args)).outcomes);
  assert.equal(await picked("test_a.ts::test_plain", "test_a.ts:5", "test_a.ts::TestK"), [
    "test_plain",
    "test_one",
    "test_two",
  ]);
  assert.equal(await picked("test_a.ts:3"), ["test_one", "test_two"]);
  assert.equal(await picked("test_a.ts::test_p[two\\nlines]"), ["test_p[two\\nlines]"]);
  (await project.run("test_a.ts::test_p")).expect(0, { passed: 2 });
  (await project.run("test_a.ts::test_p[a::b]")).expect(0, { passed: 1 });
  (await project.run("test_a.ts::test_plan")).expect(4).has('did you mean "test_plain"?');
  (await project.run("test_a.ts:1")).expect(4).has("no test starts at or before line 1");
}

export async function test_a_data_file_finds_its_suite({ project }) {
  project.write({
    "runner.json": "{}",
    "test_upper.ts": SUITE,
    "test_broken.ts": "throw new Error('beside the point');",
    "data/a.test": "[case a]\na\n[out]\nA\n[case b]\nb\n[out]\nB\n",
    "data/b.test": "[case c]\n",
  });
  (await project.run("data/a.test")).expect(0, { passed: 2 });
  (await project.run("data")).expect(0, { passed: 3 });
  assert.equal((await project.run("a.test:6", { cwd: "data" })).ids, ["test_upper.ts::Upper::data/a.test::b"]);
  assert.equal((await project.run("data/a.test::a")).ids, ["test_upper.ts::Upper::data/a.test::a"]);
}

export async function test_selection_by_keyword_mark_and_id({ project }) {
  project.write({
    "test_a.ts": `
      import { mark } from "runner";
      export function test_one() {}
      export const test_one_more = mark.slow(() => {});
      export function test_last() {}
    `,
  });
  const picked = async (...args) => Object.keys((await project.run(...args)).outcomes);
  assert.equal(await picked("-k", "SLOW or last"), ["test_one_more", "test_last"]);
  assert.equal(await picked("-k", "more:"), ["test_one_more", "test_last"]);
  assert.equal(await picked("-m", "not slow"), ["test_one", "test_last"]);
  assert.equal(await picked("--deselect", "test_a.ts::test_one"), ["test_one_more", "test_last"]);
  (await project.run("-m", "slo")).expect(5);
  (await project.run("-k", "one and")).expect(4).has("Cannot read -k");
}

export async function test_a_broken_conftest_is_one_error_and_other_folders_run({ project }) {
  const files = {
    "a/conftest.ts": "\nthrow new Error('no database');",
    "a/test_1.ts": PASSES,
    "a/test_2.ts": PASSES,
    "b/test_3.ts": PASSES,
  };
  const result = await project.write(files).run("-n2");
  assert.equal(result.has("no database").outcomes, { "a/conftest.ts": "error", test_it: "passed" });
  (await project.run("--noconftest")).expect(0, { passed: 3 });
}

export async function test_a_module_can_skip_itself_as_it_loads({ project }) {
  const source = 'import { skip } from "runner";\nskip("no printer");\nexport function test_it() { throw 1; }';
  (await project.write({ "test_a.ts": source }).run("-rs")).expect(0, { skipped: 1 }).has("no printer");
}

export async function test_what_would_never_run_is_pointed_out({ project }) {
  mkdirSync(join(project.root, "empty"));
  project.write({
    "test_a.ts": `
      export function test_it() {}
      function test_forgotten() {}
      export class TestK { setUpClass() {} test_it() {} }
    `,
    "notes.txt": "",
    "orphan.test": "[case a]\n",
  });
  (await project.run()).expect(1, { passed: 1, error: 1 }).has(
    "test_forgotten is not exported",
    "must be static",
    "orphan.test",
  );
  (await project.run("notes.txt")).has("nothing collects tests from this file");
  (await project.run("empty")).expect(5);
}

export async function test_a_command_file_loads_no_module_however_it_is_saved({ project }) {
  const text = "\ufeff[cmd]\ntrue\n[case a]\n";
  project.write({ "test_broken.ts": "throw 1;", "bom.test": text, "wide.test": Buffer.from(text, "utf16le") });
  (await project.run("bom.test", "wide.test")).expect(0, { passed: 2 });
}

export async function test_a_shard_says_which_it_is_even_if_nothing_is_selected({ project }) {
  const result = (await project.write({ "test_a.ts": PASSES }).run("--shard=2/3", "-k", "nothing")).expect(5);
  const { index, count } = result.records.find(({ type }) => type === "collected").shard;
  assert.equal([index, count], [2, 3]);
}
