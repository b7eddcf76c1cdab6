/** Native code cannot end a run as a success before its tests have passed. */

import { assert, mark } from "runner";
import { BY_NAME, HOST, POOLS } from "../support/project.ts";

export const marks = [mark.parallel, mark.skipIf(HOST === "node" || process.platform !== "linux", "calls C's library")];

const LIBRARY = HOST === "bun"
  ? 'import { dlopen } from "bun:ffi"; const c = dlopen("libc.so.6", { exit: { args: ["i32"] } }).symbols;'
  : 'const c = Deno.dlopen("libc.so.6", { exit: { parameters: ["i32"], result: "void" } }).symbols;';

export const test_a_call_of_exit_in_c_fails_the_run = mark.parametrize("pool", POOLS, BY_NAME)(
  async ({ project, pool }) => {
    project.write({
      "test_c.ts": `${LIBRARY} export function test_loads() {} export function test_exits() { c.exit(0); }`,
    });
    (await project.run(...pool, "-k", "loads")).expect(0, { passed: 1 }).lacks("exit()");
    const run = await project.run(...pool);
    assert(run.status === 1);
    run.has(pool.includes("--pool=processes") ? "FAILED test_c.ts::test_exits" : "native code called exit()");
  },
);
