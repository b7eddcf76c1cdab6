/** A test has the environment and the standard input that a process of its own would give it, in every pool. */

import { assert, mark } from "runner";
import { BY_NAME, HOST, POOLS } from "../support/project.ts";

const HEAD = `import { expect, test, vi } from "vitest"; import { sleep } from "./helpers.ts";
  const hour = () => new Date(0).getHours();`;

const FILES = {
  "zone.test.ts": `${HEAD}
    import { execSync } from "node:child_process";
    process.env.TZ = "Asia/Tokyo";
    test("at the top", async () => {
      await sleep(50);
      expect([hour(), Intl.DateTimeFormat().resolvedOptions().timeZone]).toEqual([9, "Asia/Tokyo"]);
      expect(execSync("echo $TZ", { encoding: "utf8" })).toBe("Asia/Tokyo\\n");
    });
    test("stubbed", () => {
      vi.stubEnv("TZ", "America/New_York");
      expect(hour()).toBe(19);
      vi.unstubAllEnvs();
      expect(hour()).toBe(9);
    });
  `,
  "deleted.test.ts": `${HEAD}
    test("deleted", () => {
      process.env.TZ = "Pacific/Pago_Pago";
      expect(hour()).toBe(13);
      delete process.env.TZ;
      expect(hour()).not.toBe(13);
    });
  `,
  "home.test.ts": `${HEAD}
    import { homedir, tmpdir } from "node:os";
    test("folders", () => {
      Object.assign(process.env, { HOME: "/elsewhere", TMPDIR: "/scratch" });
      expect([homedir(), tmpdir()]).toEqual(["/elsewhere", "/scratch"]);
    });
  `,
  "input.test.ts": `${HEAD}
    import { readFileSync } from "node:fs"; import { readFile } from "node:fs/promises";
    import { text } from "node:stream/consumers";
    test("input", async () => {
      const own = await (globalThis.Bun?.stdin ?? new Response(globalThis.Deno?.stdin.readable)).text();
      const read = [readFileSync(0, "utf8"), readFile("/dev/stdin", "utf8"), text(process.stdin), own];
      expect(await Promise.all(read)).toEqual(["", "", "", ""]);
    });
  `,
  "z_bystander.test.ts": `${HEAD}
    import { homedir } from "node:os";
    test.for([1, 2, 3, 4, 5, 6])("bystander %i", async () => {
      await sleep(20);
      expect([hour(), process.env.TZ, homedir()]).toEqual([1, "Europe/Berlin", "/home/tester"]);
    });
  `,
};

export const test_the_host_follows_the_environment_of_each_test = mark.parametrize("pool", POOLS, BY_NAME)(
  async ({ project, pool }) => {
    const env = { HOME: "/home/tester", TZ: "Europe/Berlin" };
    const result = await project.write(FILES).run(...pool, { env, input: "typed\n" });
    result.expect(0, { passed: 11 });
  },
);

export async function test_a_shared_fixture_does_not_get_the_zone_of_the_test_that_asks({ project }) {
  const result = await project.write({
    "conftest.ts": `import { fixture } from "runner";
      export const hour = fixture({ scope: "run" }, () => new Date(0).getHours());`,
    "test_a.ts": `import { log } from "./helpers.ts";
      export async function test_a({ request }) {
        process.env.TZ = "Asia/Tokyo";
        log(await request.getFixture("hour") + " " + new Date(0).getHours());
      }`,
  }).run({ env: { TZ: "Europe/Berlin" } });
  result.expect(0, { passed: 1 });
  assert.equal(project.trace, ["1 9"]);
}

export const test_a_suite_that_keeps_changing_the_zone_moves_to_processes = mark.skipIf(
  HOST === "node",
  "has no threads",
)(
  async ({ project }) => {
    const source = (hours) =>
      `${HEAD}
      import { log } from "./helpers.ts";
      process.env.TZ = "Etc/GMT-${hours}";
      let before;
      test("first", async () => { await sleep(10); expect(before = hour()).toBe(${hours}); });
      test("second", () => { log(process.pid); expect([before, hour()]).toEqual([${hours}, ${hours}]); });`;
    const files = Array.from({ length: 12 }, (_, n) => [`${n}.test.ts`, source(n + 1)]);
    const run = project.write(Object.fromEntries(files)).start("-n2");
    (await run.finished).expect(0, { passed: 24 });
    const wasOnThread = project.trace.map((pid) => Number(pid) === run.child.pid);
    assert.equal([wasOnThread[0], wasOnThread.at(-1)], [true, false]);
  },
);

export const test_a_zone_that_a_thread_cannot_follow_gets_a_warning = mark.skipIf(HOST !== "bun", "needs Bun.env")(
  async ({ project }) => {
    project.write({ "test_a.js": 'Bun.env.TZ = "Asia/Tokyo"; export function test_a() {}' });
    (await project.run("-n1")).has("test_a.js: Bun.env.TZ has no effect on a thread");
  },
);
