/** Turns the text of a data file into items, one for each case. */

import type { PlainError } from "../base/errors.ts";
import type { Mark } from "../model/marks.ts";
import type { CollectContext, ItemContext, ItemSpec, Need, Values } from "../model/nodes.ts";
import { headerText, parseSections, type Section } from "./parse.ts";
import { type CaseSource, type DataFile, faultAt, rowsOf } from "./source.ts";
import { splitCases } from "./split.ts";

/** How the cases of a file are run. */
export interface CaseRunner {
  needs: readonly Need[];
  marks: readonly Mark[];
  /** `command` is the `[cmd]` above the first case. */
  run(source: CaseSource, command: Section | undefined, fixtures: Values, context: ItemContext): unknown;
}

export function itemsOf(file: DataFile, text: string, runner: CaseRunner, { warn }: CollectContext): ItemSpec[] {
  const { preamble, cuts } = splitCases(text);
  const items: ItemSpec[] = [];
  let command: Section | undefined;
  // Text above the first case is ignored, but a section there is a misspelt case or an expectation that nobody checks.
  for (const section of preamble.includes("[") ? sectionsOfPreamble(file, preamble) : []) {
    if (section.id === "cmd" && command === undefined) {
      command = section;
      continue;
    }
    const what = `has ${headerText(section)} above the first case, where only one [cmd] may stand; ` +
      `a case starts with "[case NAME]"`;
    items.push(faultyItem(`${section.id}@${section.line}`, faultAt(file, section.line, what)));
  }
  for (const { name, line, from, to, fault } of cuts) {
    if (fault !== undefined) {
      items.push(faultyItem(name, faultAt(file, line, fault)));
      continue;
    }
    items.push({
      kind: "Case",
      name,
      line,
      independent: true,
      needs: runner.needs,
      marks: marksOfName(name, runner.marks),
      run: (fixtures, context) =>
        runner.run({ file, name, line, rows: rowsOf(text.slice(from, to)) }, command, fixtures, context),
    });
  }
  if (items.length === 0) {
    warn({ message: `This data file has no cases; each starts with "[case NAME]"`, file: file.name });
  }
  return items;
}

function sectionsOfPreamble(file: DataFile, preamble: string): Section[] {
  // It is read as a case whose header would be on line 0.
  return parseSections({ file, name: "", line: 0, rows: ["", ...rowsOf(preamble)] }).slice(1);
}

function faultyItem(name: string, problem: PlainError): ItemSpec {
  return { kind: "Case", name, line: problem.place?.line, independent: true, needs: [], problem, run() {} };
}

/** The marks that a name's endings stand for, before `others`. */
export function marksOfName(name: string, others: readonly Mark[]): readonly Mark[] {
  const endings = name.includes("-") && /(?:-(?:skip|xfail|posix|windows))+$/.exec(name)?.[0].slice(1).split("-");
  if (!endings) return others;
  const here = process.platform === "win32" ? "windows" : "posix";
  const marks = endings.filter((ending) => ending !== here).map((ending): Mark => {
    if (ending === "xfail") return { name: "xfail", args: ["its name ends in -xfail", { strict: true }] };
    return { name: "skip", args: [ending === "skip" ? "its name ends in -skip" : `${ending} only`] };
  });
  return [...marks, ...others];
}
