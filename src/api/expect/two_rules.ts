/**
 * Web objects are compared by their contents, but an assertion that fails in the file's own runner has to fail here
 * too. Where the two rules differ, the answer is the one that makes the running assertion fail.
 */

import { currentFile } from "../../worker/isolation/test_file.ts";
import type { Flavor, Matcher } from "./types.ts";

const TITLES: Record<Flavor, string> = { jest: "Jest", vitest: "Vitest", bun: "Bun" };

/** Whether the running assertion needs the values that are being compared to differ. */
let wantsDifference = false;
/** Why an answer went against the contents, for the message of the failure. */
let objection: string | undefined;

/** The same matcher, which tells the comparisons inside it whether it is negated. */
export function withBothRules(matcher: Matcher): Matcher {
  return (subject, ...args) => {
    const outer = wantsDifference;
    wantsDifference = Boolean(subject.isNot);
    objection = undefined;
    try {
      return matcher(subject, ...args);
    } catch (thrown) {
      if (objection && thrown instanceof Error) Reflect.set(thrown, "message", `${thrown.message}\n${objection}`);
      throw thrown;
    } finally {
      wantsDifference = outer;
      objection = undefined;
    }
  };
}

/** Runs the test of an asymmetric matcher, which `expect.not` may have negated. */
export function negatedIf<T>(isNot: boolean, test: () => T): T {
  if (!isNot) return test();
  wantsDifference = !wantsDifference;
  try {
    return test();
  } finally {
    wantsDifference = !wantsDifference;
  }
}

export function isDifferenceWanted(): boolean {
  return wantsDifference;
}

export function noteObjection(text: string): void {
  objection = text;
}

/** Whether two values count as equal. `tag` names the class of the web object among them. */
export function byBothRules(flavor: Flavor, tag: string, byContents: boolean, byOriginal: () => boolean): boolean {
  const helpsToPass = byContents !== wantsDifference;
  if (!helpsToPass || currentFile().profile.dialect !== flavor || byOriginal() === byContents) return byContents;
  const title = TITLES[flavor];
  objection = byContents
    ? `The contents of the ${tag} match, but ${title} also compares its inner state, so this fails in ${title} too. ` +
      `Compare the properties that matter, or use expect.any(${tag}).`
    : `The contents of the ${tag} do not match, but ${title} cannot see that, so this fails in ${title} too. ` +
      "Compare the property that differs.";
  return !byContents;
}
