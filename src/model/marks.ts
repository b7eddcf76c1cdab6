/** Marks as data, and the place where they are kept for the functions and classes that carry them. */

/** A name with arguments: `mark.xfail("not yet")` is `{ name: "xfail", args: ["not yet"] }`. */
export interface Mark {
  readonly name: string;
  readonly args: readonly unknown[];
}

export const BUILT_IN_MARKS: readonly string[] = [
  "skip",
  "skipIf",
  "xfail",
  "parametrize",
  "usefixtures",
  "timeout",
  "flaky",
  "parallel",
  "serial",
  "lock",
];

const attached = new WeakMap<object, readonly Mark[]>();

/** The marks of a function or class, in the order in which they were applied. */
export function marksOf(target: object): readonly Mark[] {
  return attached.get(target) ?? [];
}

export function setMarks(target: object, marks: readonly Mark[]): void {
  attached.set(target, marks);
}
