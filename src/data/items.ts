/** Turns the text of a data file into items, one for each case. */

import type { PlainError } from "../base/errors.ts";
import { didYouMean } from "../base/text.ts";
import type { Mark } from "../model/marks.ts";
import type { CollectContext, ItemContext, ItemSpec, Need, Values } from "../model/nodes.ts";
import { type Outline, sourceOf } from "./outline.ts";
import { headerText, type Section } from "./parse.ts";
import { type CaseSource, faultAt } from "./source.ts";

/** How the cases of a file are run. */
export interface CaseRunner {
  needs: readonly Need[];
  marks: readonly Mark[];
  /** The words of the sections that may stand above the first case, beside `exact`. */
  sharedSections: readonly string[];
  run(source: CaseSource, fixtures: Values, context: ItemContext): unknown;
}

export function itemsOf(outline: Outline, runner: CaseRunner, { warn }: CollectContext): ItemSpec[] {
  const { file } = outline;
  const items = straySections(outline, runner.sharedSections).map((section) => {
    const problem = faultAt(file, section.line, faultOfStray(section, runner.sharedSections));
    return faultyItem(`${section.id}@${section.line}`, problem);
  });
  for (const cut of outline.cuts) {
    const { name, line, fault } = cut;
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
      run: (fixtures, context) => runner.run(sourceOf(outline, cut), fixtures, context),
    });
  }
  if (items.length === 0) {
    warn({ message: `This data file has no cases; each starts with "[case NAME]"`, file: file.name });
  }
  return items;
}

/** Text above the first case is ignored, but any other section there is misspelt, or is one that nobody checks. */
export function straySections({ above }: Outline, allowed: readonly string[]): Section[] {
  const isSecondScript = (section: Section) =>
    (section.id === "cmd" || section.id === "setup") && above.find(({ id }) => id === section.id) !== section;
  return above.filter((section) => !allowed.includes(section.id) || isSecondScript(section));
}

function faultOfStray(section: Section, allowed: readonly string[]): string {
  const header = headerText(section);
  if (allowed.includes(section.id)) return `has a second ${header} above the first case; join the two`;
  if (section.id === "exact") return `has ${header}; write "[exact]" alone`;
  const words = ["exact", ...allowed];
  return `has ${header} above the first case, where only ${words.map((word) => `[${word}]`).join(", ")} may stand; ` +
    `a case starts with "[case NAME]", and content is written "\\${header}"${didYouMean(section.id, words)}`;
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
