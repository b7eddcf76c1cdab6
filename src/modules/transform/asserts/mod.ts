/** Rewrites a test module so that a failure can show its values and its line. Text is only added, and no line moves. */

import type { CallExpression, Node, Program } from "oxc-parser";
import { toJson } from "../../../base/originals.ts";
import { RECORDER } from "../../../values/recording.ts";
import { propertyName, rootName } from "../../analysis/syntax.ts";
import { Bindings, type Meaning } from "./bindings.ts";
import { Capture, type Wrapper } from "./capture.ts";
import { findCalls, type FoundCalls } from "./find_calls.ts";
import type MagicString from "magic-string";

/** A direct `eval` sees the scope in which it is written. */
const EVALUATE = "$code=>eval($code)";
const CHECKS = /^(assert\w*|expect|raises|fail)$/;
const TEST_REGISTRARS = /^(test|it|specify|Deno|(before|after)(Each|All)?)$/;

interface RewriteOptions {
  pdb: boolean;
  /** Whether it is no test module, so that only the `assert` of "runner" is rewritten. */
  isHelper?: boolean;
}

export function rewriteAsserts(program: Program, source: string, edits: MagicString, options: RewriteOptions): void {
  const bindings = new Bindings(program);
  const found = findCalls(program, bindings.names);
  const wrappers = keepFrames(found, bindings, options);
  // A module that uses the recorder's name for something of its own keeps its plain assertions.
  if (!found.usesRecorderName) {
    for (const call of found.calls) {
      const meaning = meaningAt(call.callee, bindings, found);
      if (options.isHelper && meaning !== "assert") continue;
      if (meaning && meaning !== "runner") record(call, bindings, source, options.pdb, wrappers);
      else if (options.pdb) keepScope(call, bindings, found, wrappers);
    }
  }
  // Outer wrappers go first, which matters where two start or end at one place.
  wrappers.sort((a, b) => a.node.start - b.node.start || b.node.end - a.node.end);
  for (const { node, before, after } of wrappers) {
    // `void"a".b` has no space after its keyword.
    edits.appendRight(node.start, /\w/.test(source[node.start - 1] ?? "") ? ` ${before}` : before);
    edits.prependLeft(node.end, after);
  }
}

function meaningAt(node: Node, bindings: Bindings, { shadows }: FoundCalls): Meaning | undefined {
  const meaning = bindings.meaningOf(node);
  const root = meaning && rootName(node);
  return shadows.some(({ name, scope }) => name === root && isInside(node, scope)) ? undefined : meaning;
}

function record(call: CallExpression, bindings: Bindings, source: string, pdb: boolean, wrappers: Wrapper[]): void {
  const [subject] = call.arguments;
  if (!subject || subject.type === "SpreadElement") return;
  const text = toJson(source.slice(subject.start, subject.end)).replace(/[\u2028\u2029]/g, " ");
  wrappers.push({ node: call.callee, before: `${RECORDER}(`, after: `,${text}${pdb ? `,${EVALUATE}` : ""}).c` });
  new Capture(wrappers, bindings.namespaces, subject.start).condition(subject);
}

/** Lets the prompt of `--pdb` see the scope of `assert.equal(...)` and `this.assertEqual(...)` too. */
function keepScope({ callee }: CallExpression, bindings: Bindings, found: FoundCalls, wrappers: Wrapper[]): void {
  if (callee.type !== "MemberExpression") return;
  const owner = meaningAt(callee.object, bindings, found);
  const ofTestCase = callee.object.type === "ThisExpression" && CHECKS.test(propertyName(callee) ?? "");
  if (owner === "assert" || owner === "node" || ofTestCase) {
    wrappers.push({ node: callee.object, before: `${RECORDER}.scoped(`, after: `,${EVALUATE})` });
  }
}

/**
 * Bun drops the frame of a function that ends in a call, and can be told not to only through the environment, before it
 * starts. So such a call becomes `[call][0]`. Suites for other
 * runners may read the source of their own functions: there, only tests and assertions are touched.
 */
function keepFrames({ tailCalls }: FoundCalls, bindings: Bindings, { isHelper }: RewriteOptions): Wrapper[] {
  const needed = tailCalls.filter(({ call, caller }) => {
    const name = rootName(call) ?? "";
    if (isHelper) return bindings.names.get(name) === "assert";
    if (bindings.importsRunner) return true;
    return CHECKS.test(name) || bindings.names.has(name) || (caller && TEST_REGISTRARS.test(rootName(caller) ?? ""));
  });
  return needed.map(({ call }) => ({ node: call, before: "[", after: "][0]" }));
}

function isInside(node: Node, scope: Node): boolean {
  return scope.start <= node.start && node.end <= scope.end;
}
