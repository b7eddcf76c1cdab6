/**
 * Mocha's root hooks. Unless it runs in parallel, Mocha puts all files into one suite, so a hook at the top level of
 * any of them surrounds the tests of all, and `before` and `after` run once.
 */

import { getOrAdd } from "../../base/maps.ts";
import { drive, type Routine } from "../../base/maybe_async.ts";
import type { SetupContext, SetupSpec } from "../../model/nodes.ts";
import type { Project } from "../../model/project.ts";
import { filesWithRootHooks } from "../../worker/isolation/mod.ts";
import type { Loading } from "../loading/state.ts";
import { labelOf, perform } from "./setups.ts";
import { createSuite, type Entry, type Hook } from "./tree.ts";

const ROOT = createSuite({ name: "mocha" }, "", {});
const byProject = new Map<Project, RootHooks>();

/** Nothing if the file's top-level hooks are its own affair. */
export function rootHooksOf({ file: { profile: { project, isIsolated } } }: Loading): RootHooks | undefined {
  const hasOneRoot = project?.runner === "mocha" && project.isSerial && !isIsolated;
  return hasOneRoot ? getOrAdd(byProject, project, () => new RootHooks()) : undefined;
}

class RootHooks {
  /** With the load that first brought each. */
  readonly #hooks = new Map<Hook, Loading>();
  readonly #started = new WeakSet<Hook>();
  /** What a `before` hook threw. No test runs after that. */
  #failure: [thrown: unknown] | undefined;

  /** Gives whether the entry is a root hook. */
  take(entry: Entry, loading: Loading): boolean {
    if (entry.kind === "suite" || entry.kind === "test" || entry.dialect.name !== "mocha") return false;
    if (this.#hooks.has(entry)) return true;
    // A file that is loaded a second time registers its own hooks again.
    const isSame = ([other, from]: [Hook, Loading]) =>
      from !== loading && from.realPath === loading.realPath && other.kind === entry.kind &&
      String(other.source) === String(entry.source);
    const [earlier] = [...this.#hooks].find(isSame) ?? [];
    if (earlier && this.#started.has(earlier)) this.#started.add(entry);
    if (earlier) this.#hooks.delete(earlier);
    this.#hooks.set(entry, loading);
    filesWithRootHooks.add(loading.file);
    return true;
  }

  /** For one file. They look the hooks up when they run, since files that are loaded later may add some. */
  setups(): SetupSpec[] {
    const startEach = (context: SetupContext) => surround(this.#of("beforeEach"), this.#of("afterEach"), context);
    return [
      { name: "root beforeAll", per: "worker", needs: [], run: (_, context) => drive(this.#startAll(context)) },
      {
        name: "root beforeEach",
        per: "item",
        innermost: true,
        needs: [],
        run: (_, context) => drive(startEach(context)),
      },
    ];
  }

  #of(kind: Hook["kind"]): Hook[] {
    return [...this.#hooks.keys()].filter((hook) => hook.kind === kind && !this.#started.has(hook));
  }

  *#startAll(context: SetupContext): Routine<void> {
    if (this.#failure) throw this.#failure[0];
    const [before, after] = [this.#of("beforeAll"), this.#of("afterAll")];
    for (const hook of [...before, ...after]) this.#started.add(hook);
    try {
      yield* surround(before, after, context);
    } catch (thrown) {
      this.#failure = [thrown];
      throw thrown;
    }
  }
}

function* surround(before: Hook[], after: Hook[], context: SetupContext): Routine<void> {
  for (const hook of after.toReversed()) {
    context.addFinalizer(() => perform(hook, ROOT, {}, context), { label: labelOf(hook) });
  }
  for (const hook of before) yield perform(hook, ROOT, {}, context);
}
