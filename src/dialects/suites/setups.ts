/** Turns a suite's hooks into the setups of the pipeline. */

import { AsyncLocalStorage } from "node:async_hooks";
import { defaultOf } from "../../api/file_settings.ts";
import type { SetupContext, SetupSpec, Values } from "../../model/nodes.ts";
import { runningItem } from "../../model/running.ts";
import { runOf, type Surround, surrounds } from "./run.ts";
import { type Hook, inherited, type Suite } from "./tree.ts";

/** `after` hooks are put in place first, so that they run even if a `before` hook fails. */
export function setupsOf(suite: Suite): SetupSpec[] {
  if (suite.hooks.length === 0) return [];
  const hooks = (kind: Hook["kind"]) => suite.hooks.filter((hook) => hook.kind === kind);
  return (["All", "Each"] as const).flatMap((reach) => {
    const per = reach === "All" ? "group" : "item";
    const setup = (run: typeof runBefore, innermost: boolean) => (hook: Hook): SetupSpec => ({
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
      ...hooks(`before${reach}`).map(setup(runBefore, true)),
    ];
  });
}

function labelOf({ kind, title }: Hook): string {
  if (kind === "cleanupAll") return "the cleanup of beforeAll";
  return title ? `${kind} "${title}"` : kind;
}

/** An `afterAll` hook runs under the last item of its suite, which need not be the one that set it up. */
function perform(hook: Hook, suite: Suite, values: Values): unknown {
  const run = runOf(runningItem()!);
  const timeout = hook.timeout ?? (hook.dialect.timesHooksAsTests ? inherited(suite, "timeout") : undefined) ??
    defaultOf("hookTimeout");
  return run.perform(hook.dialect, timeout, () => hook.call(run, values));
}

function runBefore(hook: Hook, suite: Suite, fixtures: Values, _context: SetupContext): unknown {
  return perform(hook, suite, fixtures);
}

function planAfter(hook: Hook, suite: Suite, fixtures: Values, context: SetupContext): void {
  context.addFinalizer(() => perform(hook, suite, fixtures), { label: labelOf(hook) });
}

/** The hook is held inside its call of `proceed` until the teardown. */
async function runAround(hook: Hook, suite: Suite, _fixtures: Values, context: SetupContext): Promise<void> {
  const entered = Promise.withResolvers<Surround>();
  const left = Promise.withResolvers<void>();
  const proceed = () => {
    entered.resolve(AsyncLocalStorage.snapshot());
    return left.promise;
  };
  const ended = Promise.resolve(perform(hook, suite, { proceed }));
  const surround = await Promise.race([entered.promise, ended.then(() => undefined)]);
  if (!surround) throw new Error(`The ${hook.kind} hook ended without calling the function that it was given`);
  if (hook.kind === "aroundAll") surrounds.set(hook, surround);
  else runOf(context.item).surround = surround;
  context.addFinalizer(() => {
    surrounds.delete(hook);
    left.resolve();
    return ended;
  });
}
