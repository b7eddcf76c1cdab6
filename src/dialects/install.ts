/** Makes the modules and globals of other runners available on a thread. Nothing behind them is loaded until used. */

import { runtime } from "../host/runtime.ts";
import { provideModule } from "../modules/provided.ts";
import { DENO_STAND_IN } from "../modules/registry/evaluation.ts";
import { installFunctionText } from "./function_text.ts";

const GLOBALS = [
  ...["describe", "it", "test", "suite", "expect", "beforeAll", "afterAll", "beforeEach", "afterEach"],
  ...["fdescribe", "fit", "xdescribe", "xit", "xtest", "jest"],
  ...["vi", "vitest", "assert", "chai", "assertType", "expectTypeOf", "onTestFinished", "onTestFailed"],
  ...["aroundAll", "aroundEach", "before", "after", "context", "specify", "xcontext", "xspecify"],
  ...["setup", "teardown", "suiteSetup", "suiteTeardown"],
];

const deno = (): typeof import("./deno/mod.ts") => require("./deno/mod.ts");

let loadedGlobals: typeof import("./globals.ts") | undefined;
const globals = () => loadedGlobals ??= require("./globals.ts");

export function installDialects(): void {
  provideModule("vitest", () => require("./vitest/mod.ts").vitestModule);
  provideModule("@jest/globals", () => require("./jest.ts").jestModule);
  provideModule("bun:test", () => require("./bun.ts").bunModule);
  provideModule("mocha", () => require("./mocha/mod.ts").mochaModule);
  provideModule("node:test", () => require("./node/mod.ts").nodeModule);
  // The original writes when the process unloads, and would pass every check under `-u` without writing.
  provideModule("@std/testing/snapshot", () => require("./deno/snapshots.ts").snapshotModule);
  installFunctionText();
  for (const name of GLOBALS) {
    if (!(name in globalThis)) defineLazily(globalThis, name, () => globals().globalNamed(name));
  }
  if (runtime.id === "deno") defineLazily(Deno, "test", () => deno().test);
  else provideModule(DENO_STAND_IN, () => ({ test: deno().test }));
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
