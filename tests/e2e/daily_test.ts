import { readdirSync } from "node:fs";
import { join } from "node:path";
import { assert } from "runner";

const VARIABLES = `
  class Base { constructor(public n: number) {} }
  class Sub extends Base { constructor(public m: number) { super(m); } }
  const titleOf = (row: any) => ({ title: row.title });
  export async function test_a({ config }) {
    const wanted = "no" + "tes", made = new Sub(1);
    await 0;
    for (const row of [{ title: 1 }, undefined]) titleOf(row);
    const unreached = 1;
  }
  export function test_b() {
    "use strict"
    const count = 3;
    throw "text";
  }`;

export async function test_locals_after_any_error({ project }) {
  const result = await project.write({ "test_a.ts": VARIABLES }).run("-l");
  result.expect(1, { failed: 2 }).has("Variables in test_b:\n  count = 3\n");
  const [{ name, values }] = result.items[0].failures[0].locals;
  assert.equal([name, Object.keys(values), values.wanted], ["test_a", ["config", "wanted", "made", "row"], '"notes"']);
}

export async function test_the_prompt_reaches_the_variables_of_the_test_from_inside_a_helper({ project }) {
  const input = "wanted.toUpperCase() + typeof row + made.m\nc\ncount * 14\nc\n";
  (await project.write({ "test_a.ts": VARIABLES }).run("--pdb", { input })).has('"NOTESundefined1"', "\n42\n");
}

export async function test_indirect_parameters_and_the_outcome({ project }) {
  const result = await project.write({
    "test_a.ts": `
      import { assert, fixture, mark } from "runner";
      import { log } from "./helpers.ts";
      export const size = fixture({ scope: "module", params: [9], exclusive: true }, function* ({ request }) {
        log("up " + request.param);
        yield request.param * 10;
        log("down " + request.param);
      });
      export const outcome = fixture(function* ({ request }) {
        const before = request.node.outcome;
        yield;
        log(before + " " + request.node.outcome);
      });
      const rows = [{ size: 1, want: 10 }, { size: 1, want: 0 }, { size: 2, want: 20 }];
      export const test_a = mark.parametrize(rows, { indirect: ["size"] })(({ size, want, outcome }) => assert(size === want));
      export const test_unused = mark.parametrize("size", [1], { indirect: true })(() => {});`,
  }).run();
  result.expect(1, { passed: 2, failed: 1, error: 1 }).has("test_a[1-0]", "the test uses no fixture of that name");
  const outcomes = ["undefined passed", "undefined failed"];
  assert.equal(project.trace, ["up 1", ...outcomes, "down 1", "up 2", "undefined passed", "down 2"]);
}

export async function test_runxfail_basetemp_and_setup_plan({ project }) {
  project.write({
    "test_a.ts": `
      import { fixture, mark } from "runner";
      import { log } from "./helpers.ts";
      export const server = fixture({ scope: "run" }, () => log("server"));
      export const db = fixture(({ server }) => log("db"));
      export const test_a = mark.xfail("known", { run: false })(({ db }) => { throw new Error("no"); });
      export function test_b({ db, tmpdir }) { log("b"); }`,
    "kept/w0/test_b-0/old": "",
  });
  (await project.run("--runxfail", "--basetemp=kept")).expect(1, { failed: 1, passed: 1 });
  assert.equal(readdirSync(join(project.root, "kept/w0")), ["test_b-0", "test_b-1"]);
  const plan = await project.run("--setup-plan", "-k", "test_b");
  plan.expect(0, { skipped: 1 }).has("SETUP    R server", "SETUP    F db (fixtures used: server)", "TEARDOWN F db");
  assert.equal(project.trace, []);
}

export async function test_habits_from_pytest_get_a_hint({ project }) {
  const result = await project.write({
    "test_a.ts": `
      export function test_path({ tmp_path }) {}
      export function test_log({ caplog }) {}
      export function test_bare(store) {}
      export const test_arrow = async store => {};
      export function test_unused(_) {}`,
  }).run();
  result.expect(1, { error: 2, passed: 3 }).has('here it is called "tmpdir"', 'prints with "capture"');
  result.has("write test_bare({ store })", "write test_arrow({ store })").lacks("test_unused(");
}
