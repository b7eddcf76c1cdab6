import { assert, mark } from "runner";

const HEAD = `
      import { assert, fail, fixture, mark, param, skip, TestCase, xfail } from "runner";
      import { log, sleep } from "./helpers.ts";`;

export const test_marks_decorate_classes_and_methods = mark.parametrize("legacy", [false, true])(
  async ({ project, legacy }) => {
    const { ids, outcomes } = await project.write({
      "tsconfig.json": JSON.stringify({ compilerOptions: { experimentalDecorators: legacy } }),
      "test_a.ts": `${HEAD}
      @mark.parametrize("c", ["k"])
      export class TestK {
        @fixture
        own() { return this; }
        @mark.parametrize("x", [0, 1])
        @mark.parametrize("y", [2])
        test_rows({ c, x, y, own }) { assert(own === this && c === "k" && y === 2); }
        @mark.skip
        test_bare({ c }) { fail(); }
      }
      @mark.xfail("all of it")
      export class TestChild extends TestK {}
    `,
    }).run("-n0");
    assert.equal(ids.slice(0, 3).map((id) => id.split("::")[2]), [
      "test_rows[2-0-k]",
      "test_rows[2-1-k]",
      "test_bare[k]",
    ]);
    assert.equal(Object.values(outcomes), ["xpassed", "xpassed", "skipped"]);
  },
);

export async function test_each_way_to_an_outcome({ project }) {
  const { outcomes } = await project.write({
    "test_a.ts": `${HEAD}
      const boom = () => { throw new RangeError("boom"); };
      export const broken = fixture(boom);
      export const skipping = fixture({ scope: "module" }, () => skip("absent"));
      export const test_failed_shared_body = boom;
      export const test_xfailed_shared_body = mark.xfail(boom);
      export const test_xfailed_kind = mark.xfail("r", { raises: [TypeError, RangeError] })(boom);
      export const test_failed_condition = mark.xfail("r", { condition: false })(boom);
      export const test_xfailed_setup = mark.xfail("r")(({ broken }) => {});
      export const test_error_unknown_fixture = mark.xfail("r")(({ nowhere }) => {});
      export const test_failed_exit = mark.xfail("r")(() => process.exit(0));
      export const test_xfailed_inside = () => xfail("later");
      export const test_failed_by_fail = () => fail("no");
      export const test_xfailed_added = ({ request }) => { request.node.addMark(mark.xfail("r")); boom(); };
      export const test_passed_skip_if = mark.skipIf(() => false, "r")(() => {});
      export const test_skipped_by_fixture = ({ skipping }) => {};
      export const test_skipped_with_a_mistake = mark.skip("r")(({ nowhere }) => {});
      export const test_error_twice = mark.parametrize("n", [1])(mark.parametrize("n", [2])(({ n }) => {}));
      export function* test_failed_yields_no_check() { yield 1; }
      export async function* test_failed_async_yield() { yield [async () => { await sleep(1); boom(); }]; }
    `,
  }).run();
  assert.equal(Object.values(outcomes), Object.keys(outcomes).map((name) => name.split("_")[1]));
  assert(Object.keys(outcomes).length === 16);
}

export const test_a_misused_mark_is_refused_at_its_line = mark.parametrize([
  { call: 'mark.xfail("r", { strikt: true })', says: 'did you mean "strict"?' },
  { call: 'mark.skipIf("reason")', says: "a condition first" },
  { call: 'mark.skip(false, "r")', says: "use mark.skipIf" },
  { call: 'mark.skipIf(async () => false, "r")', says: "await it first" },
  { call: 'mark.xfail(undefined, "r")', says: "a reason and then options" },
  { call: 'mark.skipif(true, "r")', says: "did you mean mark.skipIf?" },
  { call: 'mark.parametrize("a,b", [[1, 2]])', says: "give rows of objects" },
  { call: "param(1, { mark: [] })", says: 'did you mean "marks"?' },
  { call: 'mark.timeout("5")', says: "a number of seconds" },
  { call: 'fixture({ scope: "package" }, () => {})', says: 'there is no scope "package"' },
  { call: 'fixture(() => {}, { scope: "module" })', says: "the options come first" },
], { ids: ({ says }) => says })(async ({ project, call, says }) => {
  (await project.write({ "test_a.ts": `${HEAD}\n      ${call};` }).run()).expect(1, { error: 1 }).has(
    says,
    "test_a.ts:3",
  );
});

export async function test_strict_markers({ project }) {
  project.write({
    "runner.json": '{ "markers": ["slow"] }',
    "test_a.ts": `${HEAD}
      export const test_a = mark.slow(() => {}), test_b = mark.slwo(() => {});
    `,
  });
  (await project.run()).expect(0, { passed: 2 });
  (await project.run("--strict-markers")).expect(1, { passed: 1, error: 1 }).has('did you mean "slow"?');
}

export async function test_the_life_of_a_test_case({ project }) {
  const result = await project.write({
    "test_a.ts": `${HEAD}
      export const db = fixture(function* () { log("+db"); yield; log("-db"); });
      export const setUpFunction = () => log("not for methods");
      export class Life extends TestCase {
        static ready = false;
        wasReady = Life.ready;
        static setUpClass({ tmpdirFactory }) { Life.ready = true; }
        setUp() { log("setUp"); }
        async tearDown({ tmpdir }) { await sleep(1); log("tearDown " + typeof tmpdir.path); }
        test_it({ db }) {
          assert(this.wasReady);
          this.addCleanup(() => log("cleanup"));
          this.subTest("unawaited", async () => { await sleep(20); log("sub-test"); fail("late"); });
        }
      }
      export class Broken extends TestCase {
        static setUpClass() { log("tried"); fail("no class"); }
        static tearDownClass() { log("never"); }
        test_a() {}
        test_b() {}
      }
    `,
  }).run();
  result.expect(1, { failed: 1, error: 2 }).has("unawaited", "no class");
  assert.equal(project.trace, ["+db", "setUp", "sub-test", "tearDown string", "cleanup", "-db", "tried"]);
}

export async function test_retries_and_repeats({ project }) {
  project.write({
    "test_a.ts": `${HEAD}
      let [flaky, third] = [0, 0];
      export const fresh = fixture(() => log("setup"));
      export const test_flaky = mark.flaky(2)(({ fresh }) => assert(++flaky >= 3));
      export function test_third() { assert(++third !== 3); }
    `,
  });
  (await project.run()).expect(0, { flaky: 1, passed: 1 });
  assert(project.trace.length === 3);
  (await project.run("--repeat=2", "-k", "third")).expect(0, { passed: 1 });
  (await project.run("--repeat=5", "-k", "third")).expect(1, { failed: 1 }).has("third = 3");
}

export async function test_code_that_would_never_run_is_refused_or_run({ project }) {
  const result = await project.write({
    "test_a.ts": `${HEAD}
      export class TestField { setUp = () => {}; test_it() {} }
      export class TestStatic { static setUp() {} test_it() {} }
      export class TestFixture { auto = fixture({ autouse: true }, () => {}); test_it() {} }
      export class TestGenerator { *setUp() {} test_generator() {} }
      export class Sub extends TestCase { test_sub() { this.subTest("x", function* () {}); } }
      export class TestOuter { static TestInner = class { asyncSetUp() { log("inner"); } test_nested() {} }; }
      export const test_only_a_mark = mark.slow;
      class Forgotten extends TestCase { test_it() {} }
      function setUpModule() {}
    `,
  }).run();
  assert.equal(result.has("Forgotten is not exported", "setUpModule is not exported").outcomes, {
    ...Object.fromEntries(
      ["TestField", "TestStatic", "TestFixture", "test_generator", "test_only_a_mark"].map((name) => [name, "error"]),
    ),
    test_sub: "failed",
    test_nested: "passed",
  });
  assert.equal(project.trace, ["inner"]);
  (await project.run(
    "-k",
    "nested",
    ...["Field", "Static", "Fixture"].map((name) => `--deselect=test_a.ts::Test${name}`),
  )).expect(0, { passed: 1 });
}
