import { assert, mark } from "runner";
import { BY_NAME, POOLS, WORKER_POOLS } from "../support/project.ts";

const HEAD = `
      import { execSync } from "node:child_process";
      import { readFileSync } from "node:fs";
      import { assert, fixture, mark } from "runner";
      import { log, sleep, waitFor } from "./helpers.ts";`;
const onWorkers = mark.parametrize("pool", WORKER_POOLS, BY_NAME);
const workersOf = (result, text) =>
  new Set(result.items.filter(({ id }) => id.includes(text)).map(({ worker }) => worker));

export async function test_a_module_marked_parallel_spreads_but_its_classes_stay_whole({ project }) {
  const result = await project.write({
    "test_a.ts": `${HEAD}
      export const marks = [mark.parallel];
      export async function test_waits() { await waitFor("class"); }
      export class TestK { async test_a() { await sleep(20); } test_b() { log("class"); } }
    `,
  }).run();
  result.expect(0, { passed: 3 });
  assert(workersOf(result, "TestK").size === 1 && workersOf(result, "test_").size === 2);
}

export async function test_an_idle_worker_takes_over_what_waits_behind_a_slow_item({ project }) {
  const result = await project.write({
    "test_a.ts": `${HEAD}
      export const test_it = mark.parametrize("n", [...Array(400).keys()])(({ n }) => n === 100 ? waitFor("101") : log(n));
    `,
  }).run("-n2", "--dist=load");
  result.expect(0, { passed: 400 });
}

export const test_a_lock_covers_the_teardown_of_its_module = onWorkers(async ({ project, pool }) => {
  const source = `${HEAD}
      export const marks = [mark.lock("db")];
      export const db = fixture({ scope: "module" }, async function* () { log("in"); yield; await sleep(30); log("out"); });
      export const test_a = ({ db }) => {}, test_b = ({ db }) => {};
    `;
  (await project.write({ "test_a.ts": source, "test_b.ts": source, "test_c.ts": source }).run(...pool)).expect(0, {
    passed: 6,
  });
  assert.equal(project.trace.join(" "), "in out in out in out");
});

export async function test_a_lock_holds_back_only_its_own_items({ project }) {
  const source = (own, other) =>
    `${HEAD}
      export const test_locked = mark.lock("db")(() => {});
      export async function test_meets() { log("${own}"); await waitFor("${other}"); }
    `;
  (await project.write({ "test_a.ts": source("a", "b"), "test_b.ts": source("b", "a") }).run("-n2")).expect(0, {
    passed: 4,
  });
}

export async function test_a_serial_item_runs_alone({ project }) {
  const source = `${HEAD}
      const timed = (name) => async () => { log("+" + name); await sleep(15); log("-" + name); };
      export const test_a = timed("any"), test_b = mark.serial(timed("serial")), test_c = timed("any");
    `;
  (await project.write({ "test_a.ts": source, "test_b.ts": source, "test_c.ts": source }).run("-n3")).expect(0, {
    passed: 9,
  });
  let running = 0;
  project.trace.forEach((event, at) => {
    if (event === "+serial") assert(running === 0 && project.trace[at + 1] === "-serial");
    running += event[0] === "+" ? 1 : -1;
  });
}

export const test_random_parameters_still_run_once_each = onWorkers(async ({ project, pool }) => {
  project.write({
    "test_a.ts": `${HEAD}
      const values = Array.from({ length: 12 }, Math.random);
      export const test_it = mark.parametrize("n", values)(async ({ n }) => { log(n); await sleep(15); });
    `,
  });
  for (const flag of ["--dist=load", "--isolate"]) {
    const { ids } = (await project.run(...pool, flag)).expect(0, { passed: 12 });
    assert.equal(ids.toSorted(), project.trace.map((n) => `test_a.ts::test_it[${n}]`).sort());
  }
});

export const test_wide_chdirs_and_environments_stay_on_their_worker = mark.parametrize("pool", POOLS, BY_NAME)(
  async ({ project, pool }) => {
    const source = (name, move) =>
      `${HEAD}
      ${move}
      export const test_it = mark.parametrize("n", [1, 2, 3])(mark.lock("db")(async () => {
        process.env.OWNER = "${name}";
        await sleep(5);
        assert(readFileSync("name", "utf8") === "${name}" && execSync('cat name; echo "$OWNER"').toString() === "${name}${name}\\n");
      }));
      export async function test_free() { await sleep(20); assert(readFileSync("name", "utf8") === "${name}"); }
    `;
    const result = await project.write({
      "test_a.ts": source("a", 'export const setUpModule = () => process.chdir("a");'),
      "test_b.ts": source("b", 'process.chdir("b");'),
      "test_c.ts": source("home", ""),
      "a/name": "a",
      "b/name": "b",
      "name": "home",
    }).run(...pool);
    result.expect(0, { passed: 12 });
  },
);

export const test_maxfail_stops_the_run_and_still_tears_down = mark.parametrize("pool", POOLS, BY_NAME)(
  async ({ project, pool }) => {
    const result = await project.write({
      "test_a.ts": `${HEAD}
      export const db = fixture({ scope: "session", autouse: true }, function* () { yield; log("down"); });
      export const test_it = mark.parametrize("n", [0, 1, 2, 3, 4])(({ n }) => assert(n === 1));
    `,
    }).run(...pool, "--maxfail=2");
    result.expect(1, { failed: 2, passed: 1 }).has("2 not run");
    assert.equal(project.trace, ["down"]);
  },
);

export async function test_the_slowest_module_starts_first_once_it_is_known({ project }) {
  const source = (name, time) =>
    `${HEAD}\n      export async function test_it() { log("${name}"); await sleep(${time}); }`;
  const names = ["a", "b", "c", "d", "e", "f"];
  project.write(Object.fromEntries(names.map((name) => [`test_${name}.ts`, source(name, name === "f" ? 300 : 1)])));
  await project.run("-n2");
  const { items } = await project.run("-n2");
  const { worker } = items.find(({ id }) => id.startsWith("test_f"));
  assert(items.find((item) => item.worker === worker).id === "test_f.ts::test_it");
}

export const test_every_way_to_print_is_captured = mark.parametrize("pool", POOLS, BY_NAME)(
  async ({ project, pool }) => {
    const result = await project.write({
      "test_a.ts": `
      import { execFileSync, spawn } from "node:child_process";
      import { writeFileSync } from "node:fs";
      import { stdout } from "node:process";
      async function noise(tag) {
        console.log("%s", tag, { n: 1 });
        stdout.write("stream\\n");
        writeFileSync(1, "file\\n");
        execFileSync("echo", ["number"], { stdio: [0, 1, 2] });
        await new Promise((done) => spawn("echo", ["object"], { stdio: ["ignore", process.stdout, "inherit"] }).on("exit", done));
        if (globalThis.Bun) {
          await Bun.write(Bun.stdout, "host\\n");
          await Bun.spawn(["echo", "child"], { stdout: "inherit" }).exited;
        } else if (!globalThis.Deno) {
          const { createWriteStream } = await import("node:fs");
          await new Promise((done) => createWriteStream("", { fd: 1, autoClose: false }).write("host\\n", done));
          execFileSync("echo", ["child"], { stdio: "inherit" });
        } else {
          await Deno.stdout.write(new TextEncoder().encode("host\\n"));
          await new Deno.Command("echo", { args: ["child"] }).spawn().status;
        }
      }
      export const test_quiet = () => noise("hidden");
      export async function test_loud() { await noise("shown"); throw new Error(); }
    `,
    }).run(...pool);
    assert.equal(result.items[1].stdout, "shown { n: 1 }\nstream\nfile\nnumber\nobject\nhost\nchild\n");
    assert.equal(result.output.match(/^(hidden|stream|file|number|object|host|child)/gm), [
      "stream",
      "file",
      "number",
      "object",
      "host",
      "child",
    ]);
  },
);

export const test_a_lock_covers_the_teardown_of_its_class = mark.parametrize("dist", ["auto", "load"])(
  async ({ project, dist }) => {
    const source = `${HEAD}
      @mark.lock("db")
      export class TestK {
        static setUpClass() { log("in"); }
        static async tearDownClass() { await sleep(50); log("out"); }
        test_it() {}
      }
      export function test_free() {}
    `;
    (await project.write({ "test_a.ts": source, "test_b.ts": source }).run("-n2", `--dist=${dist}`)).expect(0, {
      passed: 4,
    });
    assert.equal(project.trace.join(" "), "in out in out");
  },
);
