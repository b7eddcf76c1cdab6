/**
 * Mocha's root hooks. Unless it runs in parallel, Mocha puts all files into one suite, so a hook at the top level of
 * any of them surrounds the tests of all, and `before` and `after` run once.
 */

import { drive, type Routine } from "../../base/maybe_async.ts";
import type { SetupContext, SetupSpec } from "../../model/nodes.ts";
import type { Loading } from "../loading/state.ts";
import { labelOf, perform } from "./setups.ts";
import { createSuite, type Entry, type Hook } from "./tree.ts";

const ROOT = createSuite({ name: "mocha" }, "", {});
/** With the load that first brought each. */
const hooks = new Map<Hook, Loading>();
const started = new WeakSet<Hook>();
/** What a `before` hook threw. No test runs after that. */
let failure: [thrown: unknown] | undefined;

function hasOneRoot({ file: { profile: { project, isIsolated } } }: Loading): boolean {
  return project?.runner === "mocha" && project.isSerial === true && !isIsolated;
}

export function isRootHook(entry: Entry, loading: Loading): entry is Hook {
  return entry.kind !== "suite" && entry.kind !== "test" && entry.dialect.name === "mocha" && hasOneRoot(loading);
}

export function addRootHook(hook: Hook, loading: Loading): void {
  if (hooks.has(hook)) return;
  // A file that is loaded a second time registers its own hooks again.
  const isSame = ([other, { realPath }]: [Hook, Loading]) =>
    realPath === loading.realPath && hooks.get(other) !== loading && other.kind === hook.kind &&
    String(other.source) === String(hook.source);
  const [earlier] = [...hooks].find(isSame) ?? [];
  if (earlier && started.has(earlier)) started.add(hook);
  if (earlier) hooks.delete(earlier);
  hooks.set(hook, loading);
}

/** They look the hooks up when they run, since files that are loaded later may add some. */
export function rootSetups(loading: Loading): SetupSpec[] {
  if (!hasOneRoot(loading)) return [];
  return [
    { name: "root beforeAll", per: "worker", needs: [], run: (_, context) => drive(startAll(context)) },
    {
      name: "root beforeEach",
      per: "item",
      innermost: true,
      needs: [],
      run: (_, context) => drive(startEach(context)),
    },
  ];
}

function hooksOf(kind: Hook["kind"]): Hook[] {
  return [...hooks.keys()].filter((hook) => hook.kind === kind);
}

function* startAll(context: SetupContext): Routine<void> {
  if (failure) throw failure[0];
  const [before, after] = [hooksOf("beforeAll"), hooksOf("afterAll")].map((all) => all.filter((h) => !started.has(h)));
  for (const hook of [...before, ...after]) started.add(hook);
  try {
    yield* surround(before, after, context);
  } catch (thrown) {
    failure = [thrown];
    throw thrown;
  }
}

function startEach(context: SetupContext): Routine<void> {
  return surround(hooksOf("beforeEach"), hooksOf("afterEach"), context);
}

function* surround(before: Hook[], after: Hook[], context: SetupContext): Routine<void> {
  for (const hook of after.toReversed()) {
    context.addFinalizer(() => perform(hook, ROOT, {}, context), { label: labelOf(hook) });
  }
  for (const hook of before) yield perform(hook, ROOT, {}, context);
}
