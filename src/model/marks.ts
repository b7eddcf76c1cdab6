/** Marks: as data, as they are kept for the functions and classes that carry them, and what they ask of a run. */

/** A name with arguments: `mark.xfail("not yet")` is `{ name: "xfail", args: ["not yet"] }`. */
export interface Mark {
  readonly name: string;
  readonly args: readonly unknown[];
}

/** The marks that tie an item to others, so that only the scheduler can start it. */
export const SCHEDULING_MARKS = ["parallel", "serial", "lock"];
const ITEM_MARKS = ["skip", "skipIf", "xfail", "parametrize", "usefixtures", "timeout", "flaky"];
export const BUILT_IN_MARKS = [...ITEM_MARKS, ...SCHEDULING_MARKS];

const attached = new WeakMap<object, readonly Mark[]>();

/** The marks of a function or class, in the order in which they were applied. */
export function marksOf(target: object): readonly Mark[] {
  return attached.get(target) ?? [];
}

export function setMarks(target: object, marks: readonly Mark[]): void {
  attached.set(target, marks);
}

export function isMark(value: unknown): value is Mark {
  return Array.isArray((value as Mark | null | undefined)?.args) && typeof (value as Mark).name === "string";
}

/** A mark as it can be sent to another thread. A class among its arguments, as in `raises`, becomes its name. */
export function plainMark({ name, args }: Mark): Mark {
  if (name === "skipIf") return { name, args: [holds(args[0]), args[1]] };
  const decided = (arg: unknown) =>
    name === "xfail" && typeof arg === "object" && arg && "condition" in arg
      ? { ...arg, condition: holds(arg.condition) }
      : arg;
  return { name, args: name === "parametrize" ? [] : args.map((arg) => plain(decided(arg), 0)) };
}

/** A condition is a value, or a function that gives one. */
export function holds(condition: unknown): boolean {
  return Boolean(typeof condition === "function" ? condition() : condition);
}

function plain(value: unknown, depth: number): unknown {
  if (typeof value === "function") return value.name;
  if (typeof value === "bigint" || typeof value === "symbol") return String(value);
  if (typeof value !== "object" || value === null) return value;
  if (depth > 8) return undefined;
  if (Array.isArray(value)) return value.map((element) => plain(element, depth + 1));
  if (Object.getPrototypeOf(value) !== Object.prototype) return undefined;
  return Object.fromEntries(Object.entries(value).map(([key, property]) => [key, plain(property, depth + 1)]));
}

/** The argument of the nearest mark of that name; `bare` if it has none. */
export function numberOf(marks: readonly Mark[], name: string, bare?: number): number | undefined {
  const mark = marks.find((candidate) => candidate.name === name);
  return mark && (mark.args[0] as number | undefined ?? bare);
}

/** The reason, if a mark skips the item. */
export function skipReason(marks: readonly Mark[]): string | undefined {
  for (const { name, args } of marks) {
    if (name === "skip") return String(args[0] ?? "");
    if (name === "skipIf" && holds(args[0])) return String(args[1] ?? "");
  }
}

export interface Expectation {
  reason: string;
  run: boolean;
  strict: boolean;
  /** Whether an error is the expected kind. */
  covers(thrown: unknown): boolean;
}

/** The nearest `xfail` mark whose condition holds. */
export function expectedFailure(marks: readonly Mark[]): Expectation | undefined {
  for (const { name, args } of marks) {
    if (name !== "xfail") continue;
    const options = (args.find((arg) => typeof arg === "object") ?? {}) as Record<string, unknown>;
    if ("condition" in options && !holds(options.condition)) continue;
    const { raises, run = true, strict = false, reason = typeof args[0] === "string" ? args[0] : "" } = options;
    const covers = (thrown: unknown) => raises === undefined || [raises].flat().some((type) => isOfType(thrown, type));
    return { reason: String(reason), run: Boolean(run), strict: Boolean(strict), covers };
  }
}

/** In a mark that `modifyItems` added, a class has become its name. */
function isOfType(thrown: unknown, type: unknown): boolean {
  if (typeof type === "function") return thrown instanceof type;
  for (let at = Object(thrown); at; at = Object.getPrototypeOf(at)) if (at.constructor?.name === type) return true;
  return false;
}
