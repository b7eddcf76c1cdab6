/** Reads a case as a `DataSuite` sees it: an input, files, and the expected output of numbered steps. */

import { expectationOf, type Host, inForce, type Judge, type Plan, stepOf, unknownSection } from "./expectation.ts";
import { baseFolder, pathOf } from "./folder.ts";
import { parseSections, type Section, textOfSection } from "./parse.ts";
import { type CaseSource, faultAt } from "./source.ts";

/** How a suite reads its files. */
export interface Dialect {
  sections: readonly string[];
  inputName: string;
  basePath: string;
  when?: Judge;
}

export interface SuitePlan extends Plan {
  input: string;
  files: Map<string, string>;
  /** The steps that have a section in force, and the first in any case. */
  steps: number[];
}

export function planSuiteCase(source: CaseSource, dialect: Dialect): SuitePlan {
  return planSections(source, parseSections(source), dialect);
}

export function planSections(source: CaseSource, sections: Section[], dialect: Dialect): SuitePlan {
  const { file } = source;
  const hosts: Host[] = [{ name: dialect.inputName, section: sections[0] }];
  const files = new Map<string, string>();
  const rivals = new Map<number, Section[]>([[1, []]]);
  for (const section of sections.slice(1)) {
    const step = stepOf(section);
    if (step !== undefined) {
      rivals.set(step, [...rivals.get(step) ?? [], section]);
    } else if (section.id === "file") {
      const path = pathOf(file, section, baseFolder(dialect.basePath));
      if (files.has(path)) throw faultAt(file, section.line, `gives the file "${path}" a second time; remove one`);
      files.set(path, textOfSection(section));
      hosts.push({ name: dialect.basePath + path, section });
    } else if (!dialect.sections.some((word) => isStepOf(word, section.id))) {
      const more = `, and if it is a section, add it to the suite's "sections"`;
      throw unknownSection(file, section, ["out", "file", "case", ...dialect.sections], more);
    }
  }

  const overruled: Section[] = [];
  const winners = new Map<number, Section | undefined>();
  for (const [step, among] of rivals) winners.set(step, inForce(file, among, overruled, dialect.when));
  const expectations = (step: number) => {
    // A new section must stand before those with conditions, or it would overrule them.
    const next = sections.findIndex((section) => (stepOf(section) ?? 0) >= step);
    const after = sections[(next < 0 ? sections.length : next) - 1];
    const subject = step === 1 ? "out" : `out${step}`;
    return [expectationOf({ step, subject, section: winners.get(step), after, hosts: step === 1 ? hosts : [] })];
  };
  const input = textOfSection(sections[0]);
  return { source, sections, overruled, expectations, input, files, steps: [...winners.keys()] };
}

function isStepOf(word: string, id: string): boolean {
  return id.startsWith(word) && /^\d*$/.test(id.slice(word.length));
}
