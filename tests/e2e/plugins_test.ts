import { join } from "node:path";
import { assert, mark } from "runner";
import { BY_NAME, POOLS } from "../support/project.ts";

const HEAD = `
      import { fixture, mark, skip } from "runner";
      import { log } from "./helpers.ts";`;
const PASSES = "export function test_it() {}";

export const test_hooks_run_in_order_and_once = mark.parametrize("pool", POOLS, BY_NAME)(async ({ project, pool }) => {
  const result = await project.write({
    "conftest.ts": `${HEAD}
      export const db = fixture({ autouse: true }, function* () { log("+db " + process.env.CONFIGURED); yield; log("-db"); });
      export const plugin = {
        addOptions: (parser) => parser.add("--size", { type: "number", default: 1 }),
        configure(config) { log("configure"); process.env.CONFIGURED = config.option("size"); },
        async sessionStart() { log("sessionStart"); },
        modifyItems(items) { log("modifyItems " + items.length); items.pop(); },
        runtestSetup: (item) => log("setup " + item.name),
        async runtestCall(item, next) { log("before"); await next(); log("after"); },
        runtestTeardown: () => log("teardown"),
        async report(result) { await null; log("report " + result.outcome); },
        terminalSummary: (write) => write("in summary"),
        sessionFinish(summary) { console.log("printed at " + "the end"); log("sessionFinish " + summary.counts.passed); },
      };
    `,
    "test_a.ts": `${HEAD}\n      export const test_it = () => log("test"), test_dropped = () => {};`,
  }).run(...pool, "--size", "3");
  result.expect(0, { passed: 1 }).has("in summary", "printed at the end", "1 deselected");
  assert.equal(
    project.trace.join(", "),
    "configure, sessionStart, modifyItems 2, setup test_it, +db 3, before, test, after, teardown, -db, report passed, sessionFinish 1",
  );
});

export async function test_a_conftest_collects_and_runs_below_its_folder_only({ project }) {
  const { items } = await project.write({
    "a/conftest.ts": `
      import { skip } from "runner";
      export const plugin = {
        ignoreCollect: (path) => path.endsWith("old"),
        collectExport: (name, value) => name === "checks" ? value.map((run, n) => ({ name: "check" + n, run })) : undefined,
        runtestSetup(item) { if (item.name === "test_it") skip("here"); },
      };
    `,
    "a/old/test_1.ts": PASSES,
    "a/test_2.ts": `${PASSES}\nexport const checks = [({ tmpdir }) => tmpdir.write("a", "")];`,
    "old/test_3.ts": `${PASSES}\nexport const checks = [() => {}];`,
  }).run("-n0");
  assert.equal(items.map(({ id, line, outcome }) => `${id} ${line} ${outcome}`), [
    "a/test_2.ts::test_it 1 skipped",
    "a/test_2.ts::check0 2 passed",
    "old/test_3.ts::test_it 1 passed",
  ]);
}

export async function test_modify_items_reorders_across_files_and_adds_marks({ project }) {
  const source = "export function test_1() {}\nexport function test_2() { throw new RangeError(); }";
  const { items } = await project.write({
    "conftest.ts": `${HEAD}
      export const plugin = {
        modifyItems(items) {
          items.sort((a, b) => b.name.localeCompare(a.name));
          items[0].addMark(mark.xfail("known", { raises: RangeError }));
        },
      };
    `,
    "test_a.ts": source,
    "test_b.ts": source,
  }).run("-n1");
  assert.equal(items.map(({ id, outcome }) => id[5] + id.at(-1) + " " + outcome), [
    "a2 xfailed",
    "b2 failed",
    "a1 passed",
    "b1 passed",
  ]);
}

export const test_an_error_in_a_hook_names_the_plugin = mark.parametrize("hook", [
  ..."addOptions configure ignoreCollect collectFile collectExport generateTests modifyItems".split(" "),
  ..."runtestSetup runtestCall runtestTeardown report terminalSummary sessionFinish".split(" "),
])(async ({ project, hook }) => {
  project.write({
    "tools/p.ts": `export const plugin = { ${hook}() { throw new Error("out of " + "order"); } };`,
    "test_a.ts": PASSES,
  });
  const result = (await project.run("-p", "./tools/p.ts")).has(`the hook ${hook} of ./tools/p.ts`, "out of order");
  assert(result.status === (hook === "addOptions" ? 4 : 1));
});

export const test_a_plugin_cannot_make_an_unrun_test_green = mark.parametrize([
  { hooks: "runtestCall() {}", says: "never called next()" },
  { hooks: "runtestCall(item, next) { next(); }", says: "real failure" },
  { hooks: "report(result) { result.outcome = 'passed'; }", says: "FAILED" },
  {
    hooks: "modifyItems([item]) { item.addMark({ name: 'xfail', args: [{ condition: () => false }] }); }",
    says: "FAILED",
  },
  { hooks: "sessionStart() { process.exit(0); }", says: "process.exit(0) was called" },
])(async ({ project, hooks, says }) => {
  project.write({
    "conftest.ts": `export const plugin = { ${hooks} };`,
    "test_a.ts": "export function test_it() { throw new Error('real ' + 'failure'); }",
  });
  assert((await project.run()).has(says).status === 1);
});

export async function test_a_package_can_be_a_plugin({ project }) {
  project.write({
    "node_modules/answers/package.json": '{ "name": "answers", "type": "module", "exports": "./main.js" }',
    "node_modules/answers/main.js":
      'import { fixture } from "runner";\nexport const answer = fixture({ scope: "run" }, () => 42);',
    "test_a.ts": "export function test_it({ answer }) { if (answer !== 42) throw new Error(); }",
  });
  (await project.run({ env: { RUNNER_PLUGINS: "answers" } })).expect(0, { passed: 1 });
  (await project.run("-p", "questions")).expect(4).has('Cannot load the plugin "questions"');
}

export async function test_the_sample_projects_do_what_they_say({ project, config }) {
  const sample = (name, ...args) => project.run(join(config.root, "fixtures", name), ...args);
  (await sample("demo")).expect(0, { passed: 4 });
  (await sample("plugins/runslow")).expect(0, { passed: 1, skipped: 1 });
  (await sample("plugins/runslow", "--runslow")).expect(0, { passed: 2 });
  assert.equal((await sample("plugins/sums")).ids, ["small.sums::1 + 2 = 3", "small.sums::10 + 20 + 30 = 60"]);
}

export async function test_an_instance_can_be_a_plugin_and_its_methods_are_checked({ project }) {
  const source = (hook) =>
    `export const plugin = new class { seen = 0; ${hook}(write) { write("seen " + this.seen); } }();`;
  (await project.write({ "conftest.ts": source("terminalSummary"), "test_a.ts": PASSES }).run()).has("seen 0");
  (await project.write({ "conftest.ts": source("terminalSumary") }).run()).expect(1, { error: 1 }).has(
    'did you mean "terminalSummary"?',
  );
}
