/** The `classname` and `name` of JUnit's test cases. CI servers take two cases that share both for one. */

import { oneLine } from "../../base/printable.ts";
import { type ItemResult, titleOf } from "../../model/events.ts";
import { RUN_ID } from "../outcomes.ts";

type CaseNames = { classname: string; name: string };

/** Jenkins reads `classname` as packages and a class with dots between them, so no part may hold a dot of its own. */
export function caseNames(id: string): CaseNames {
  if (id === RUN_ID) return { classname: "runner", name: id };
  const [file, ...rest] = id.split("::");
  let name = rest.pop() ?? id;
  // A parameter in brackets may hold `::`.
  while (rest.length && name.endsWith("]") && name.split("]").length > name.split("[").length) {
    name = `${rest.pop()}::${name}`;
  }
  const folders = file.replace(/\.[cm]?[jt]sx?$/, "").split("/");
  return { classname: [...folders, ...rest].map((part) => part.replaceAll(".", "_")).join("."), name };
}

function keyOf({ classname, name }: CaseNames): string {
  return `${oneLine(classname)}\n${oneLine(name)}`;
}

/**
 * Different ids that would share their names, as in `a.test.js` and `a.test.ts`, each add the id. So the names do not
 * depend on the order in which the results came. Only results that share an id too are numbered.
 */
export function uniqueCaseNames(results: readonly Pick<ItemResult, "id" | "runtime">[]): CaseNames[] {
  const cases = results.map(({ id, runtime }) => {
    const { classname, name } = caseNames(id);
    return { id, classname, name: titleOf({ id: name, runtime }) };
  });
  for (const alike of Map.groupBy(cases, keyOf).values()) {
    if (alike.every(({ id }) => id === alike[0].id)) continue;
    for (const testCase of alike) testCase.name += ` (${testCase.id})`;
  }
  const groups = Map.groupBy(cases, keyOf);
  for (const alike of groups.values()) {
    let number = 1;
    for (const testCase of alike.slice(1)) {
      const { name } = testCase;
      do testCase.name = `${name} #${++number}`; while (groups.has(keyOf(testCase)));
    }
  }
  return cases.map(({ classname, name }) => ({ classname, name }));
}
