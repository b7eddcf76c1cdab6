/** The context that Vitest gives to a test and its hooks. */

import { expectFor } from "../../api/expect/mod.ts";
import { Skipped } from "../../base/errors.ts";
import { relativeId } from "../../base/paths.ts";
import type { ItemContext } from "../../model/nodes.ts";
import type { Callback, Flags } from "../suites/chain.ts";
import type { Run } from "../suites/run.ts";
import { type Suite, type Test, testBehind, titlesAround } from "../suites/tree.ts";

/** Only for tests that have `meta` or `tags`. */
export const flagsOfTests = new WeakMap<Test, Flags>();

export interface Context extends Record<string, unknown> {
  onTestFinished(callback: Callback, timeout?: number): void;
  onTestFailed(callback: Callback, timeout?: number): void;
}

export function contextOf(run: Run): Context {
  return run.kept(createContext);
}

function createContext(run: Run): Context {
  const ending = (callback: Callback, timeout?: number) => () =>
    run.perform({ name: "vitest" }, timeout, () => callback(context));
  const context: Context = {
    get task() {
      return run.kept(describeTest);
    },
    get signal() {
      return run.item.signal;
    },
    expect: expectFor("vitest"),
    skip(condition?: unknown, note?: string) {
      if (condition !== false) throw new Skipped(typeof condition === "string" ? condition : note);
    },
    annotate(message: string, type?: unknown) {
      const annotation = { message, type: typeof type === "string" ? type : "notice" };
      console.log(`${annotation.type}: ${message}`);
      return Promise.resolve(annotation);
    },
    onTestFinished: (callback, timeout) => void run.endings("finished").unshift(ending(callback, timeout)),
    onTestFailed: (callback, timeout) =>
      void run.endings("failed").unshift(() => run.item.failed && ending(callback, timeout)()),
  };
  return context;
}

function describeTest(run: Run): object {
  const { item } = run;
  const test = testBehind(run);
  const flags = test && flagsOfTests.get(test);
  const file = describeSuite(undefined, item);
  const fullTestName = test ? titlesAround(test).join(" > ") : item.spec.name;
  return {
    type: "test",
    id: item.id,
    name: test?.title ?? item.spec.name,
    fullTestName,
    fullName: `${file.name} > ${fullTestName}`,
    mode: "run",
    meta: { ...flags?.meta as object },
    tags: [flags?.tags ?? []].flat(),
    timeout: test?.options.timeout ?? item.settings.timeout * 1000,
    file,
    suite: test?.parent?.parent && describeSuite(test.parent, item),
    context: contextOf(run),
    get result() {
      const state = item.failed ? "fail" : run.hasTestEnded ? "pass" : "run";
      return { state, errors: item.failed ? run.errors : undefined, retryCount: run.retryCount };
    },
  };
}

/** Without a suite, or for the outermost, it describes the file. */
export function describeSuite(suite: Suite | undefined, item: ItemContext): { name: string; [key: string]: unknown } {
  const common = { type: "suite", mode: "run", meta: {} };
  if (!suite?.parent) return { ...common, name: relativeId(item.settings.root, item.path), filepath: item.path };
  const outer = suite.parent.parent && describeSuite(suite.parent, item);
  return { ...common, name: suite.title, file: describeSuite(undefined, item), suite: outer };
}
