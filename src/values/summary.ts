/** Says in one line where two values first differ. */

import { areAlike, type Difference, type Step } from "./compare.ts";
import { formatIfFits, formatName, formatValue } from "./format.ts";
import { pairNames } from "./pairing.ts";
import { isMatcher, isObject, partsOf } from "./parts.ts";
import { quoteAround } from "./strings.ts";

const ROOM = 30;

/** `at .users[2].name: expected "Ada", got "Bob"`. */
export function summarize({ path, actual, expected }: Difference): string {
  const steps = path.length > 8 ? [...path.slice(0, 2), undefined, ...path.slice(-4)] : path;
  const place = steps.map((step) => step === undefined ? ".." : formatStep(step)).join("");
  return (place && `at ${place}: `) + contrast(actual, expected);
}

function formatStep(step: Step): string {
  if (typeof step === "number") return `[${step}]`;
  if (typeof step === "object") return `.get(${formatValue(step.key, ROOM)})`;
  const name = formatName(step);
  return typeof step === "symbol" ? name : /^["\d]/.test(name) ? `[${name}]` : `.${name}`;
}

function contrast(actual: unknown, expected: unknown): string {
  const brief = [actual, expected].every((value) => formatIfFits(value, ROOM) !== undefined);
  if (!brief && typeof actual === "string" && typeof expected === "string") return contrastTexts(actual, expected);
  const detail = brief ? undefined : contrastObjects(actual, expected);
  if (detail) return detail;
  const [got, wanted] = [formatValue(actual, ROOM), formatValue(expected, ROOM)];
  return `expected ${wanted}, got ${got === wanted ? "a different " : ""}${got}`;
}

function contrastTexts(actual: string, expected: string): string {
  const at = commonStart(actual, expected);
  const lineStart = actual.slice(0, at).lastIndexOf("\n") + 1;
  const line = lineStart > 0 ? `line ${actual.slice(0, lineStart).split("\n").length}: ` : "";
  const [wanted, got] = [expected, actual].map((text) => {
    const lineEnd = text.indexOf("\n", at + 1);
    return quoteAround(text.slice(lineStart, lineEnd < 0 ? undefined : lineEnd), at - lineStart);
  });
  return `${line}expected ${wanted}, got ${got}`;
}

function commonStart(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return at;
}

/** What tells apart two objects that are too large to print. */
function contrastObjects(actual: unknown, expected: unknown): string | undefined {
  if (!isObject(actual) || !isObject(expected) || isMatcher(actual) || isMatcher(expected)) return undefined;
  const [a, b] = [partsOf(actual, "explain"), partsOf(expected, "explain")];
  if (!areAlike(a, b)) {
    const [got, wanted] = [a, b].map((parts) => parts.traits.label || (parts.kind === "list" ? "Array" : "Object"));
    return got === wanted ? undefined : `expected an instance of ${wanted}, got one of ${got}`;
  }
  const noun = a.kind === "list" ? "length" : "size";
  if (a.items.length !== b.items.length) return `expected ${noun} ${b.items.length}, got ${a.items.length}`;
  const missing = pairNames(b, a).indexOf(-1);
  if (missing >= 0) return `the property ${formatName(b.names[missing])} is missing`;
  const extra = pairNames(a, b).indexOf(-1);
  if (extra >= 0) return `the property ${formatName(a.names[extra])} is not expected`;
  return `the ${a.kind === "map" ? "keys" : "members"} of the ${a.traits.label} differ`;
}
