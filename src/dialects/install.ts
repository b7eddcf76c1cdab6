/** Makes the modules and globals of other runners available on a thread. Nothing behind them is loaded until used. */

import { moduleHost } from "../host/modules.ts";
import { installedLoader, provideModule } from "../load/mod.ts";
import type { Step } from "../load/pipeline.ts";

const GLOBALS = [
  ...["describe", "it", "test", "suite", "expect", "beforeAll", "afterAll", "beforeEach", "afterEach"],
  ...["fdescribe", "fit", "xdescribe", "xit", "xtest", "jest"],
  ...["vi", "vitest", "assert", "chai", "assertType", "expectTypeOf", "onTestFinished", "onTestFailed"],
  ...["aroundAll", "aroundEach", "before", "after", "context", "specify", "xcontext", "xspecify"],
  ...["setup", "teardown", "suiteSetup", "suiteTeardown"],
];

/** What `Deno.test` is rewritten to where there is no `Deno`. It is as long, so no column moves. */
const DENO_STAND_IN = "$eno";

const deno = (): typeof import("./apis/deno.ts") => require("./apis/deno.ts");

let loadedGlobals: typeof import("./apis/globals.ts") | undefined;
const globals = () => loadedGlobals ??= require("./apis/globals.ts");

let isInstalled = false;

export function installDialects(): void {
  if (isInstalled) return;
  isInstalled = true;
  provideModule("vitest", () => require("./apis/vitest.ts").vitestModule);
  provideModule("@jest/globals", () => require("./apis/jest.ts").jestModule);
  provideModule("bun:test", () => require("./apis/bun.ts").bunModule);
  provideModule("mocha", () => require("./apis/mocha.ts").mochaModule);
  provideModule("node:test", () => require("./apis/node/mod.ts").nodeModule);
  // The original writes when the process unloads, and would pass every check under `-u` without writing.
  provideModule("@std/testing/snapshot", () => require("./apis/deno_snapshots.ts").snapshotModule);
  for (const name of GLOBALS) {
    if (!(name in globalThis)) defineLazily(globalThis, name, () => globals().globalNamed(name));
  }
  if (moduleHost.name === "deno") return defineLazily(Deno, "test", () => deno().test);
  defineLazily(globalThis, DENO_STAND_IN, () => ({ test: deno().test }));
  installedLoader().steps.push(denoTestStep);
}

function defineLazily(target: object, name: string, get: () => unknown): void {
  Object.defineProperty(target, name, {
    get,
    // The receiver may be an object that only inherits from the target.
    set(value) {
      Object.defineProperty(this ?? target, name, { value, writable: true, enumerable: true, configurable: true });
    },
    configurable: true,
  });
}

/** A global `Deno` would make libraries believe that they are on Deno, so the calls themselves are redirected. */
const denoTestStep: Step<true> = {
  plan: (file) => /\bDeno\s*\.\s*test\b|\btest\b[^={}]*\}\s*=\s*Deno\b/.test(file.text) || undefined,
  run(draft) {
    draft.code = require("./apis/deno_source.ts").redirectDenoTest(draft, DENO_STAND_IN);
  },
};
