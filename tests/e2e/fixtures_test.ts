import { existsSync, readdirSync } from "node:fs";
import { dirname } from "node:path";
import { assert, mark } from "runner";
import { BY_NAME, HOST, POOLS } from "../support/project.ts";

const HEAD = `
      import { assert, fixture, mark, skip, TestCase } from "runner";
      import { log, sleep, waitFor } from "./helpers.ts";`;
const inEveryPool = mark.parametrize("pool", POOLS, BY_NAME);

export async function test_scopes_open_and_close_around_their_items({ project }) {
  const use =
    "export function test_it({ session, directory, module }) {}\nexport class TestK { test_a({ cls }) {} test_b({ cls }) {} }";
  await project.write({
    "conftest.ts": `${HEAD}
      const traced = (scope) => fixture({ scope }, function* () { log("+" + scope); yield; log("-" + scope); });
      export const [session, directory, module, cls] = ["session", "directory", "module", "class"].map(traced);
    `,
    "a/test_1.ts": use,
    "a/z/test_2.ts": use,
  }).run("-n0");
  const file = "+directory +module +class -class -module";
  assert.equal(project.trace.join(" "), `+session ${file} ${file} -directory -directory -session`);
}

export async function test_exclusive_values_take_turns_across_modules({ project }) {
  const use =
    'import { log } from "./helpers.ts";\nexport const test_a = ({ table }) => log(table), test_b = ({ db }) => log(db);';
  await project.write({
    "conftest.ts": `${HEAD}
      export const db = fixture({ scope: "session", params: ["x", "y"], exclusive: true }, function* ({ request }) {
        log("+" + request.param); yield request.param; log("-" + request.param);
      });
      export const table = fixture({ scope: "session" }, function* ({ db }) { yield "t" + db; log("-t" + db); });
    `,
    "test_1.ts": use,
    "test_2.ts": use,
  }).run("-n0");
  assert.equal(project.trace.join(" "), Array(2).fill("+x tx x -tx -x +y ty y -ty -y").join(" "));
}

export const test_a_wide_teardown_error_falls_on_the_last_item = inEveryPool(async ({ project, pool }) => {
  project.write({
    "test_a.ts": `${HEAD}
      const breaks = (scope) => fixture({ scope }, function* () { yield; console.log("bye " + scope); throw new Error(scope + " stuck"); });
      export const [module, session, run] = ["module", "session", "run"].map(breaks);
      export function test_first() {}
      export const test_module = ({ module }) => {}, test_session = ({ session }) => {}, test_run = ({ run }) => {};
      export function test_last() {}
    `,
  });
  for (const scope of ["module", "session", "run"]) {
    const { outcomes } = (await project.run(...pool, "-k", `test_${scope} or last`)).has(`${scope} stuck`);
    assert.equal(outcomes, { [`test_${scope}`]: "passed", test_last: "error" });
  }
});

export const test_run_fixtures_are_made_once_and_cloned = inEveryPool(async ({ project, pool }) => {
  const use = `${HEAD}
      export { server } from "./shared.ts";
      export function test_it({ server }) {
        assert(server.started instanceof Date && server.tags.has(server.flavour) && process.env.SERVER === "up");
      }
    `;
  const result = await project.write({
    "conftest.ts": `${HEAD}
      export const handle = fixture({ scope: "run" }, function* ({ tmpdirFactory }) {
        log("start"); yield new class { folder = tmpdirFactory.make().path; stop() {} }(); log("stop");
      });
      export const absent = fixture({ scope: "run" }, () => skip("no cluster"));
      export const broken = fixture({ scope: "run" }, () => { log("tried"); console.log("last words"); throw new Error("port taken"); });
    `,
    "shared.ts": `${HEAD}
      export const server = fixture({ scope: "run", params: ["x", "y"] }, ({ handle, request }) => {
        log(request.param);
        process.env.SERVER = "up";
        return { started: new Date(), flavour: request.param, tags: new Set([request.param]) };
      });
    `,
    "test_a.ts": use,
    "test_b.ts": use,
    "test_c.ts": "export const test_handle = ({ handle }) => {}, test_absent = ({ absent }) => {};\n" +
      "export const test_1 = ({ broken }) => {}, test_2 = ({ broken }) => {};",
  }).run(...pool);
  result.expect(1, { passed: 4, error: 3, skipped: 1 }).has('"handle" cannot be cloned', "port taken", "last words");
  assert.equal([project.trace.toSorted(), project.trace.at(-1)], [["start", "stop", "tried", "x", "y"], "stop"]);
});

export async function test_a_run_fixture_outlives_a_stuck_worker({ project }) {
  const result = await project.write({
    "test_a.ts": `${HEAD}
      export const server = fixture({ scope: "run" }, function* () { log("start"); yield 7; log("stop"); });
      export const test_loops = mark.timeout(0.1)(({ server }) => { for (;;); });
      export function test_after({ server }) { assert(server === 7); }
    `,
  }).run();
  result.expect(1, { failed: 1, passed: 1 });
  assert.equal(project.trace, ["start", "stop"]);
}

export async function test_request({ project }) {
  const result = await project.write({
    "test_a.ts": `${HEAD}
      export const setting = 5;
      export const slow = fixture(async function* () { log("+slow"); await sleep(5); yield 1; log("-slow"); });
      export const quick = fixture(() => 2);
      export const sum = fixture(async function* ({ request }) {
        const [a, b] = await Promise.all([request.getFixture("slow"), request.getFixture("slow")]);
        yield a + b + request.getFixture("quick");
        log("-sum");
      });
      export const cached = fixture(({ request }) =>
        request.cachedSetup({ setup: () => (log("+cached"), []), teardown: (list) => log("-cached " + list), scope: "module" }));
      export class TestK {
        @mark.colour("red")
        test_facts({ request, sum, cached }) {
          const { node, instance, cls, module, scope, workerId } = request;
          assert.equal([node.id, node.getMark("colour").args, scope, workerId], ["test_a.ts::TestK::test_facts", ["red"], "function", "${
      HOST === "node" ? "w0" : "main"
    }"]);
          assert(instance === this && cls === TestK && module.setting === 5 && sum === 4);
          request.addFinalizer(() => log("finalizer"));
          cached.push(1);
        }
      }
      export function test_again({ cached }) { cached.push(2); }
      export function test_unknown({ request }) { request.getFixture("quik"); }
    `,
  }).run("-n0");
  result.expect(1, { passed: 2, error: 1 }).has('did you mean "quick"?');
  assert.equal(project.trace, ["+slow", "+cached", "finalizer", "-sum", "-slow", "-cached 1,2"]);
}

export async function test_generators_must_yield_once_and_values_are_disposed_of_once({ project }) {
  const result = await project.write({
    "test_a.ts": `${HEAD}
      export const never = fixture(function* () {});
      export const twice = fixture(function* () { yield; yield; });
      export const file = fixture(() => ({ [Symbol.dispose]: () => log("closed") }));
      export const alias = fixture(({ file }) => file);
      export const test_never = ({ never }) => {}, test_twice = ({ twice }) => {}, test_alias = ({ alias }) => {};
    `,
  }).run();
  result.expect(1, { passed: 1, error: 2 }).has("ended without a value", "yielded a second time");
  assert.equal(project.trace, ["closed"]);
}

export async function test_a_parameter_that_is_not_destructured_says_so({ project }) {
  const source = "export function test_a(fixtures) { fixtures.tmpdir.write('a', ''); }";
  (await project.write({ "test_a.ts": source }).run()).expect(1, { error: 1 }).has("({ tmpdir })");
}

export async function test_only_the_folders_of_the_last_failures_are_kept({ project, tmpdir }) {
  project.write({
    "test_a.ts": `${HEAD}
      export function test_passes({ tmpdir }) { log(tmpdir.write("a/b.txt", "")); }
      export function test_fails({ tmpdir }) { log(tmpdir.write("evidence", "")); assert(false); }
    `,
  });
  const env = { TMPDIR: tmpdir.join("tmp") };
  for (let run = 0; run < 4; run++) await project.run({ env });
  const result = await project.run({ env });
  const [removed, kept] = project.trace;
  result.has(dirname(kept));
  assert(!existsSync(removed) && existsSync(kept));
  const runs = readdirSync(dirname(dirname(dirname(dirname(kept))))).filter((name) => !/\.node$|^workers$/.test(name));
  assert(runs.length === 3);
}

export const test_built_in_fixtures = inEveryPool(async ({ project, pool }) => {
  project.write({
    "test_a.ts": `${HEAD}
      import { execSync } from "node:child_process";
      import { resolve } from "node:path";
      const home = process.cwd();
      const object = { get fixed() { return 1; } };
      export function test_patches({ monkeypatch, tmpdir, capture, cache }) {
        monkeypatch.set(object, "fixed", 2);
        monkeypatch.set(object, "added", 3);
        monkeypatch.setEnv("ADDED", "yes");
        monkeypatch.deleteEnv("PRESENT");
        monkeypatch.chdir(tmpdir.path);
        console.error("one");
        execSync("echo $ADDED$PRESENT; pwd", { stdio: "inherit" });
        assert.equal(capture.read(), { out: "yes\\n" + tmpdir.path + "\\n", err: "one\\n" });
        assert(object.fixed === 2 && resolve("x") === tmpdir.join("x"));
        cache.set("runs/all", cache.get("runs/all", 0) + 1);
        log(cache.get("runs/all"));
      }
      export function test_undone() {
        assert.equal([{ ...object }, process.env.ADDED, process.env.PRESENT, process.cwd()], [{ fixed: 1 }, undefined, "1", home]);
      }
    `,
  });
  (await project.run(...pool, { env: { PRESENT: "1" } })).expect(0, { passed: 2 });
  (await project.run("-s", { env: { PRESENT: "1" } })).expect(0, { passed: 2 });
  assert.equal(project.trace, ["2"]);
});

export async function test_fixtures_are_listed_and_traced({ project }) {
  project.write({
    "conftest.ts": `${HEAD}
      /** A mail server. */
      export const smtp = fixture({ scope: "session", params: ["a"] }, () => {});
    `,
  });
  (await project.run("--fixtures")).expect(0).has(
    "tmpdirFactory",
    "smtp [session scope] -- conftest.ts:4",
    "A mail server.",
  );
  project.write({ "test_a.ts": "export function test_it({ smtp, tmpdir }) {}" });
  (await project.run("--setup-show")).expect(0, { passed: 1 }).has(
    "SETUP    S smtp[a]",
    "TEARDOWN F tmpdir",
    "TEARDOWN S smtp[a]",
  );
  (await project.run("--co", "-v")).has("smtp, tmpdir");
}
