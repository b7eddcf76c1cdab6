/** Imports a test module, and takes what it registers by calls. The collector itself is loaded by the first call. */

import { join } from "node:path";
import { PlainError } from "../base/errors.ts";
import { importModule, installedLoader } from "../load/mod.ts";
import type { Outline } from "../load/outline.ts";
import type { NodeSpec, SetupSpec } from "../model/nodes.ts";
import type { Settings } from "../model/settings.ts";
import type { FileContext } from "../plugins/hooks.ts";
import { dialectOf, setLoadingFile } from "./current.ts";
import { openFileWorld } from "./file_world.ts";
import { explainOtherHost } from "./other_host.ts";
import type { Stragglers } from "./suites/stragglers.ts";

/** A test module that is being imported. */
export interface Loading {
  readonly context: FileContext;
  /** Its source, once that has been needed. */
  text?: string;
  stragglers?: Stragglers;
  /** Called when it has loaded, for better or worse. Each gives a setup to put around the file's items. */
  readonly closers: (() => SetupSpec)[];
}

export interface Registration {
  children: NodeSpec[];
  setups: SetupSpec[];
  /** How many tests `.only` left out. Absent if it has not narrowed the file. */
  focused?: number;
}

export const loadings: {
  current?: Loading;
  /** How many test modules this thread has begun to load. */
  count: number;
  /** Set by the collector. Gives nothing for a file that has no suite, test or hook. */
  finish?(loading: Loading): Promise<Registration> | undefined;
} = { count: 0 };

export interface LoadedModule extends Registration {
  exports: Record<string, unknown>;
  outline: Outline;
  /** Whether it was written for another runner, so that its exports are only helpers. */
  isForeign: boolean;
}

const OTHER_RUNNERS = ["vitest", "@jest/globals", "bun:test", "mocha", "node:test"];
/** A statement at the top level that may go on when the module has loaded. Only such a module is parsed to find out. */
const DETACHED =
  /^(?:;|void )?(?:set(?:Timeout|Immediate|Interval)\(|\(async\b|fs\.\w+\(|[\w$]+\(\)(?:;?$|\.catch)|[\w$.]+\((?:[^{\n]*|.*\))\s*\.then\()/m;

/** The source of the file, read once. */
export function textOf(loading: Loading): string {
  return loading.text ??= installedLoader().textOf(loading.context.path);
}

/** A module may borrow no more than `expect` or `mock` from another runner, and still export its tests. */
function isForeign(loading: Loading, { imports }: Outline, hasTests: boolean): boolean {
  if (imports.includes("runner")) return false;
  if (hasTests) return dialectOf(loading.context.path) !== "runner";
  return imports.some((name) => OTHER_RUNNERS.includes(name)) &&
    /(?<![\w$.])(?:describe|it|test)[.(]/.test(textOf(loading));
}

/** The set-up files have been loaded by now, so this only reads their exports. */
async function readSetUpFiles({ preload, root }: Settings): Promise<void> {
  const loader = installedLoader();
  for (const specifier of preload) {
    const found = loader.resolve(specifier, join(root, "_"), "import");
    // One that mocks modules was loaded under another name, and would run a second time.
    if (found.type !== "file" || !/\bmocha[HG]/.test(loader.textOf(found.path))) continue;
    const { mochaHooks, mochaGlobalSetup, mochaGlobalTeardown } = await importModule(specifier, root);
    if (mochaHooks) await (await import("./apis/mocha.ts")).addRootHooks(mochaHooks);
    if (mochaGlobalSetup || mochaGlobalTeardown) {
      const name = mochaGlobalSetup ? "mochaGlobalSetup" : "mochaGlobalTeardown";
      throw new PlainError(
        `${name} in "${specifier}" is not supported by this runner; use a fixture with the scope "run"`,
      );
    }
  }
}

let setUpFiles: Promise<void> | undefined;

export async function loadTestModule(context: FileContext): Promise<LoadedModule> {
  if (context.settings.preload.length > 0) await (setUpFiles ??= readSetUpFiles(context.settings));
  const loading: Loading = loadings.current = { context, closers: [] };
  loadings.count++;
  setLoadingFile(context.path);
  const world = openFileWorld(context);
  const setups: SetupSpec[] = [];
  try {
    const text = loading.text = installedLoader().preview(context.path);
    if (DETACHED.test(text) && /\b(?:test|it|describe|suite)[.(]/.test(text)) {
      loading.stragglers = new (await import("./suites/stragglers.ts")).Stragglers(context, text);
    }
    const { exports, outline } = await world.importTest(text);
    if (loading.stragglers) await loading.stragglers.wait();
    const pending = loadings.finish?.(loading);
    const found = pending && await pending;
    if (found) setups.push(...found.setups);
    const { children = [], focused } = found ?? {};
    return { exports, outline, children, focused, setups, isForeign: isForeign(loading, outline, children.length > 0) };
  } catch (thrown) {
    throw explainOtherHost(thrown);
  } finally {
    const own = loading.closers.map((close) => close());
    setups.unshift(...world.loaded(), ...own);
    // A load that ran out of time may end while another is under way.
    if (loadings.current === loading) {
      loadings.current = undefined;
      setLoadingFile(undefined);
    }
  }
}
