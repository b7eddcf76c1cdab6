/** Turns a file's suites and tests into the groups and items of the pipeline. */

import { defaultOf, type TitledSpec } from "../../api/file_settings.ts";
import { PlainError } from "../../base/errors.ts";
import { sleep } from "../../base/originals.ts";
import type { Mark } from "../../model/marks.ts";
import type { CollectContext, GroupSpec, ItemContext, Need, NodeSpec, Values } from "../../model/nodes.ts";
import type { ConcurrentSpec } from "../../model/overlap.ts";
import { currentFile } from "../../worker/isolation/test_file.ts";
import type { Registration } from "../loading/state.ts";
import { arrange, withMembership } from "./concurrency.ts";
import { countUnfocused, focusedChildren, hasFocus } from "./focus.ts";
import { type Run, runOf } from "./run.ts";
import { setupsOf } from "./setups.ts";
import { inherited, type Options, type RetryRule, type Suite, type Test, titlesAround } from "./tree.ts";

type Memberships = ConcurrentSpec["memberships"];

const NOTHING: readonly Need[] = [];

export function specsOf(file: Suite, context: CollectContext): Registration {
  const isNarrowed = allowsOnly(context) && hasFocus(file);
  return {
    children: childrenOf(file, context, isNarrowed),
    setups: setupsOf(file),
    dialect: file.children[0]?.dialect.name,
    focused: isNarrowed ? countUnfocused(file) : undefined,
  };
}

function allowsOnly({ settings }: CollectContext): boolean {
  return currentFile().profile.project?.allowsOnly ?? !settings.ci;
}

function childrenOf(suite: Suite, context: CollectContext, isNarrowed: boolean, outer?: Memberships): NodeSpec[] {
  let chosen = isNarrowed ? focusedChildren(suite) : suite.children;
  if (chosen[0]?.dialect.runsTestsFirst) {
    chosen = chosen.toSorted((a, b) => Number(a.kind === "suite") - Number(b.kind === "suite"));
  }
  const { children, groups } = arrange(suite, chosen);
  return children.flatMap((child): NodeSpec | NodeSpec[] => {
    const memberships = withMembership(outer, child, groups?.get(child));
    if (child.kind === "test") {
      return Array(1 + (inherited(child, "repeats") ?? 0)).fill(new TestItem(child, context, memberships));
    }
    const { title, line, options, failure } = child;
    // A suite that is only planned still shows in the totals.
    if (child.children.length === 0 && !failure && options.skip !== undefined) {
      return { name: nameOf(title), line, marks: marksOf(options), memberships, run() {} } as ConcurrentSpec;
    }
    return groupOf(child, context, isNarrowed, memberships);
  });
}

function groupOf(suite: Suite, context: CollectContext, isNarrowed: boolean, memberships: Memberships): GroupSpec {
  return {
    kind: "Describe",
    name: nameOf(suite.title),
    line: suite.line,
    marks: marksOf(suite.options),
    setups: setupsOf(suite),
    children() {
      if (suite.failure) throw suite.failure[0];
      return childrenOf(suite, context, isNarrowed, memberships);
    },
  };
}

class TestItem implements TitledSpec, ConcurrentSpec {
  readonly test: Test;
  readonly name: string;
  readonly kind = "Test";
  readonly line: number | undefined;
  readonly marks: readonly Mark[];
  readonly needs: readonly Need[];
  readonly problem: Error | undefined;
  readonly memberships: Memberships;

  constructor(test: Test, context: CollectContext, memberships: Memberships) {
    this.test = test;
    this.memberships = memberships;
    this.name = nameOf(test.title);
    this.line = test.line;
    this.needs = test.needs ?? NOTHING;
    this.marks = marksOf(test.options, inherited(test, "retries") ?? defaultOf("retries"));
    this.problem = test.problem ?? (allowsOnly(context) ? undefined : leftFocused(test, context.path));
  }

  titles(): string[] {
    return titlesAround(this.test);
  }

  run(fixtures: Values, item: ItemContext): unknown {
    const { test } = this;
    const run = runOf(item);
    const timeout = inherited(test, "timeout") ?? defaultOf("timeout");
    const rule = inherited(test, "retryRule");
    if (rule?.condition || rule?.delay) run.endings("last").push(() => applyRetryRule(run, rule));
    const result = run.perform(test.dialect, timeout, () => test.call(run, fixtures));
    const end = () => void (run.hasTestEnded = true);
    return result instanceof Promise ? result.then(end) : end();
  }
}

/** For Vitest's `retry` with a `condition` or a `delay`. Called when an attempt has ended. */
function applyRetryRule(run: Run, { count = 0, condition, delay }: RetryRule): unknown {
  if (!run.item.failed || run.retryCount >= count) return;
  const fits = (error: unknown) =>
    typeof condition === "function" ? condition(error) : String(Object(error).message).search(condition!) >= 0;
  if (condition && !run.errors.some(fits)) return run.item.addMark({ name: "flaky", args: [0] });
  return delay && sleep(delay);
}

function leftFocused(node: Suite | Test | undefined, file: string): PlainError | undefined {
  if (!node?.options.only) return node && leftFocused(node.parent, file);
  const when = currentFile().profile.project?.allowsOnly === false ? "by the configuration" : "when CI is set";
  const message = `"${node.title}" is marked .only, which is not allowed ${when}; take the .only off`;
  return new PlainError(message, { file, line: node.line });
}

function marksOf({ marks = [], skip }: Options, retries?: number): readonly Mark[] {
  if (skip !== undefined) return [{ name: "skip", args: [skip] }, ...marks];
  return retries === undefined ? marks : [...marks, { name: "flaky", args: [retries] }];
}

/** No part of an id is empty. */
function nameOf(title: string): string {
  return title || "<anonymous>";
}
