/** Reads errors that the runner did not make, which may be anything and may throw at any touch. */

import { unlessThrows } from "../../base/errors.ts";
import { findDifference } from "../../values/compare.ts";
import { same } from "../../values/diff/align.ts";
import type { Comparison } from "../../values/evidence.ts";
import { isObject } from "../../values/parts.ts";
import { RECORDER } from "../../values/recording.ts";
import { summarize } from "../../values/summary.ts";

/** Operators of `node:assert` whose `actual` and `expected` are not two versions of one thing. */
const NO_COMPARISON = /^(not|doesNot|!=|match|throws|rejects|fail|ifError|partial)/;
const OWN_DIFF = /^\s*(\+ actual - expected|actual expected$|- Expected|\[Diff\]|Expected( \w+)?:|@@ -\d)/m;

export function peek(owner: unknown, key: string): unknown {
  return unlessThrows(() => (owner as Record<string, unknown> | null | undefined)?.[key]);
}

export function withoutColors(text: string): string {
  // deno-lint-ignore no-control-regex
  return text.replace(/\x1b\[[\d;]*m/g, "");
}

/** The two values of an error that carries `actual` and `expected`, if a diff of them would show something. */
export function comparisonOf(error: object): Comparison | undefined {
  if (!("actual" in error && "expected" in error) || peek(error, "showDiff") === false) return undefined;
  const [actual, expected, operator] = ["actual", "expected", "operator"].map((key) => peek(error, key));
  if (typeof operator === "string" && NO_COMPARISON.test(operator)) return undefined;
  if (operator === "==" && expected === true) return undefined;
  return same(actual, expected) ? undefined : { actual, expected };
}

/**
 * The message to print above the runner's diff, or nothing if it holds a diff of its own that must stay. That of
 * `node:assert` is known well enough to be cut off, and ours folds what is equal.
 */
export function withoutOwnDiff(error: object, message: string): { message: string; summary?: string } | undefined {
  if (peek(error, "code") !== "ERR_ASSERTION") return OWN_DIFF.test(message) ? undefined : { message };
  if (OWN_DIFF.test(message) && !isStillTrue(error, message)) return undefined;
  if (peek(error, "generatedMessage") !== true) {
    return { message: message.split(/\n(?:\+ actual - expected|\n.* !== )/)[0] };
  }
  const difference = findDifference(peek(error, "actual"), peek(error, "expected"));
  const first = message.split("\n")[0];
  return { message: first.replace(/:$/, ""), summary: difference && `AssertionError: ${summarize(difference)}` };
}

/** Whether the values of an error of `node:assert` are as its message shows them. A `finally` block may have changed them. */
function isStillTrue(error: object, message: string): boolean {
  const { actual, expected, operator, constructor } = error as Record<string, unknown>;
  const again = new (constructor as new (options: object) => Error)({ actual, expected, operator });
  return message.endsWith(withoutColors(again.message).replace(/^.*/, "").trimEnd());
}

/** The hosts quote code in messages such as "a.b is not a function". That must be the user's code, not the rewrite's. */
export function withoutRewrite(message: string): string {
  let text = message.replaceAll(`${RECORDER}.r.v(...)`, "(...)");
  // In compiled code, a call of the import `log` reads `(0, __vite_ssr_import_0__.log)()`.
  text = text.replace(/\(0\s?, __vite_ssr_import_\d+__\.([\w$]+)\)/g, "$1").replace(/__vite_ssr_import_\d+__\./g, "");
  for (let start; (start = text.lastIndexOf(`${RECORDER}.r.v(`)) >= 0;) {
    const open = start + `${RECORDER}.r.v`.length;
    const close = closingParenthesis(text, open);
    const inner = text.slice(open + 1, close).replace(/^\d+, ?\d+, ?/, "").replace(/, ?\d+$/, "");
    text = text.slice(0, start) + (/^(await|yield) /.test(inner) ? `(${inner})` : inner) + text.slice(close + 1);
  }
  return text;
}

function closingParenthesis(text: string, open: number): number {
  let depth = 0;
  for (const { 0: token, index } of text.slice(open).matchAll(/"(?:\\.|[^"\\])*"|[()]/g)) {
    depth += token === "(" ? 1 : token === ")" ? -1 : 0;
    if (depth === 0) return open + index;
  }
  return text.length;
}

/** Whether a thrown value is an error, of this realm or another, or is built like one. */
export function isErrorLike(thrown: unknown): thrown is object {
  if (!isObject(thrown)) return false;
  const has = (key: string) => typeof peek(thrown, key) === "string";
  return thrown instanceof Error || (has("message") && (has("name") || has("stack") || "actual" in thrown));
}
