/** The run-time side of rewritten assertions: notes values as they are computed, and keeps them if the assertion fails. */

import { addEvidence, type Evidence } from "../../values/evidence.ts";
import { formatValue } from "../../values/format.ts";
import { RECORDER, Role } from "../../values/recording.ts";
import { snapshot } from "../../values/snapshot.ts";
import { clip } from "../../values/strings.ts";
import { AssertionError } from "./error.ts";

type Check = (value: unknown, ...rest: unknown[]) => unknown;
type Evaluate = Evidence["evaluate"];

interface Part {
  start: number;
  end: number;
  value: unknown;
  role: number;
}

let ownAssert: unknown;

/** One evaluation of one `assert(...)`. */
class Recording {
  private parts: Part[] = [];

  constructor(private check?: Check, private text = "", private outer?: Recording, private evaluate?: Evaluate) {}

  /**
   * The caller read `$assert.r` before it computed `value`. Other assertions may have started since, inside a call or
   * during an `await`, so this one is made current again.
   */
  v(start: number, end: number, value: unknown, role = 0): unknown {
    recorder.r = this;
    if (this !== idle) this.parts.push({ start, end, value, role });
    return value;
  }

  c(value: unknown, ...rest: unknown[]): unknown {
    const { check, parts } = this;
    recorder.r = this.outer ?? idle;
    // Nothing may keep the user's objects alive.
    this.parts = [];
    this.outer = undefined;
    if (value) return check!(value, ...rest);

    const evidence = gather(this.text, parts, rest[0] !== undefined, this.evaluate);
    try {
      if (check === ownAssert && !evidence.hasMessage) throw new AssertionError(summarizeAssert(evidence));
      return check!(value, ...rest);
    } catch (error) {
      addEvidence(error, evidence);
      throw error;
    }
  }
}

const idle: Recording = new Recording();

const recorder: { r: Recording } = Object.assign(
  (check: Check, text: string, evaluate?: Evaluate) => recorder.r = new Recording(check, text, recorder.r, evaluate),
  { r: idle, scoped },
);

/** Under `--pdb`, stands for `assert` or a `TestCase`, so that what its methods throw knows the scope of the call. */
function scoped(target: Record<string, Check>, evaluate: Evaluate): unknown {
  return new Proxy({}, {
    get: (_, name: string) => {
      const method = target[name];
      if (typeof method !== "function") return method;
      return (...args: unknown[]) => {
        try {
          return Reflect.apply(method, target, args);
        } catch (error) {
          addEvidence(error, { evaluate });
          throw error;
        }
      };
    },
  });
}

export function installRecorder(assert: unknown): void {
  ownAssert = assert;
  Object.defineProperty(globalThis, RECORDER, { value: recorder, configurable: true });
}

/** `assert(a === b) where a = 1, b = 2`. */
export function summarizeAssert({ expression = "", values = [] }: Evidence): string {
  const listed = values.slice(0, 4).map(([text, value]) => `${text} = ${formatValue(value, 40)}`);
  return listed.length > 0 ? `${clip(expression, 80)} where ${listed.join(", ")}` : expression;
}

function gather(text: string, parts: Part[], hasMessage: boolean, evaluate: Evaluate): Evidence {
  const textOf = (part: Part) => oneLine(text.slice(part.start, part.end));
  // That the asserted call gave `false` goes without saying.
  const isWholeCall = (part: Part) =>
    part.value === false && part.end - part.start === text.length && text.endsWith(")");
  const listed = parts.filter((part) => isWorthListing(part, parts) && !isWholeCall(part))
    .sort((a, b) => a.start - b.start || b.end - a.end)
    .filter((part, i, all) =>
      !all.slice(0, i).some((p) => Object.is(p.value, part.value) && textOf(p) === textOf(part))
    );
  const copies = snapshot(listed.map((part) => part.value), "look");
  const values = listed.map((part, i): [string, unknown] => [clip(textOf(part), 60), copies[i]]);

  let operands: Evidence["operands"];
  const lefts: Part[] = [];
  for (const part of parts) {
    if (part.role & Role.left) lefts.push(part);
    const left = part.role & Role.right ? lefts.pop() : undefined;
    if (!left || left.value === part.value) continue;
    operands = { actual: left.value, expected: part.value, labels: { actual: textOf(left), expected: textOf(part) } };
  }
  return { expression: `assert(${clip(oneLine(text), 400)})`, hasMessage, values, operands, evaluate };
}

function isWorthListing(part: Part, parts: Part[]): boolean {
  if (part.role & Role.literal) return false;
  if (!(part.role & Role.owner)) return true;
  // A part is noted before those around it. `user.nmae = undefined` and `response.ok = false` need their objects.
  const property = parts.slice(parts.indexOf(part) + 1).find((p) => p.start <= part.start && p.end > part.end);
  return property === undefined || property.value === undefined || property.value === false;
}

function oneLine(source: string): string {
  return source.replace(/^\s*\/\/.*|\s\/\/ [^"'`\n]*$/gm, "").replace(/,?\s*\n\s*([)\]])/g, "$1")
    .replace(/([([])\s*\n\s*|\s*\n\s*(?=\??\.\w)/g, "$1").replace(/\s*\n\s*/g, " ");
}
