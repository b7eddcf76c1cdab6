/** Turns a suite's hooks into the setups of the pipeline. */

import { AsyncLocalStorage } from "node:async_hooks";
import { defaultOf } from "../../api/file_settings.ts";
import type { SetupContext, SetupSpec, Values } from "../../model/nodes.ts";
import { runningItem, wideOrigin } from "../../model/running.ts";
import { skipsEachHooks } from "./concurrency.ts";
import { type Run, runOf, type Surround, surrounds } from "./run.ts";
import { type Hook, inherited, type Suite, testBehind } from "./tree.ts";

/** `after` hooks are put in place first, so that they run even if a `before` hook fails. */
export function setupsOf(suite: Suite): SetupSpec[] {
  if (suite.hooks.length === 0) return [];
  const hooks = (kind: Hook["kind"]) => suite.hooks.filter((hook) => hook.kind === kind);
  return (["All", "Each"] as const).flatMap((reach) => {
    const per = reach === "All" ? "group" : "item";
    const setup = (run: typeof perform, innermost: boolean) => (hook: Hook): SetupSpec => ({
      name: labelOf(hook),
      per,
      innermost: innermost && per === "item",
      needs: hook.needs ?? [],
      run: (fixtures, context) => run(hook, suite, fixtures, context),
    });
    // Setups are undone in reverse.
    const after = hooks(`after${reach}`);
    const inOrder = after.filter((hook) => !hook.dialect.reversesAfterHooks).reverse();
    return [
      ...hooks(`around${reach}`).map(setup(runAround, false)),
      ...per === "group" ? hooks("cleanupAll").map(setup(planAfter, true)) : [],
      ...[...inOrder, ...after.filter((hook) => hook.dialect.reversesAfterHooks)].map(setup(planAfter, true)),
      ...hooks(`before${reach}`).map(setup(perform, true)),
    ];
  });
}

export function labelOf({ kind, title }: Hook): string {
  if (kind === "cleanupAll") return "the cleanup of beforeAll";
  return title ? `${kind} "${title}"` : kind;
}

/** An `afterAll` hook runs under the last item of its suite, which need not be the one that set it up. */
export function perform(hook: Hook, suite: Suite, values: Values, context: SetupContext): unknown {
  const run = runOf(runningItem() ?? context.item);
  if (hook.kind.endsWith("Each") && skipsEachHooks(testBehind(run))) return;
  const timeout = hook.timeout ?? (hook.dialect.timesHooksAsTests ? inherited(suite, "timeout") : undefined) ??
    defaultOf("hookTimeout");
  return run.perform(hook.dialect, timeout, () => hook.call(run, values));
}

function planAfter(hook: Hook, suite: Suite, fixtures: Values, context: SetupContext): void {
  context.addFinalizer(() => perform(hook, suite, fixtures, context), { label: labelOf(hook) });
}

function isInside(run: Run, suite: Suite): boolean {
  let around = testBehind(run)?.parent;
  while (around && around !== suite) around = around.parent;
  return around !== undefined || !suite.parent;
}

/** The hook is held inside its call of `proceed` until the teardown. */
async function runAround(hook: Hook, suite: Suite, _fixtures: Values, context: SetupContext): Promise<void> {
  const entered = Promise.withResolvers<Surround>();
  const left = Promise.withResolvers<void>();
  const proceed = () => {
    // What the tests start is their own work, and not the hook's.
    entered.resolve(wideOrigin.exit(() => AsyncLocalStorage.snapshot()));
    return left.promise;
  };
  const ended = Promise.resolve(perform(hook, suite, { proceed }, context));
  const surround = await Promise.race([entered.promise, ended.then(() => undefined)]);
  if (!surround) throw new Error(`The ${hook.kind} hook ended without calling the function that it was given`);
  if (hook.kind === "aroundAll") surrounds.set(hook, { surround, covers: (run) => isInside(run, suite) });
  else runOf(context.item).surround = surround;
  context.addFinalizer(() => {
    surrounds.delete(hook);
    left.resolve();
    return ended;
  });
}
