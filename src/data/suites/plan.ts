/** Reads a case as a `DataSuite` sees it: an input, files, and the expected output of numbered steps. */

import type { Expectation, Input, Plan, When } from "../expectation.ts";
import { expectationOf, inForce, stepOf, unknownSection } from "../expectation.ts";
import { baseFolder, pathOf } from "../folder.ts";
import { parseSections, type Section, textOfSection } from "../parse.ts";
import { type CaseSource, faultAt } from "../source.ts";

/** How a suite reads its files. */
export interface Dialect {
  sections: readonly string[];
  inputName: string;
  basePath: string;
  when?: When;
}

export interface SuitePlan extends Plan {
  input: string;
  files: [path: string, text: string][];
  /** The steps that have a section, and the first in any case. */
  steps: number[];
}

export function planSuiteCase(source: CaseSource, dialect: Dialect): SuitePlan {
  return planSections(source, parseSections(source), dialect);
}

export function planSections(source: CaseSource, sections: Section[], dialect: Dialect): SuitePlan {
  const { file } = source;
  const inputs: Input[] = [{ name: dialect.inputName, section: sections[0] }];
  const files: [string, string][] = [];
  const steps = [1];
  for (let i = 1; i < sections.length; i++) {
    const section = sections[i];
    const step = stepOf(section);
    if (step !== undefined) {
      if (!steps.includes(step)) steps.push(step);
    } else if (section.id === "file") {
      const path = pathOf(file, section, baseFolder(dialect.basePath));
      if (files.some(([other]) => other === path)) {
        throw faultAt(file, section.line, `gives the file "${path}" a second time; remove one`);
      }
      files.push([path, textOfSection(section)]);
      inputs.push({ name: dialect.basePath + path, section });
    } else if (!dialect.sections.some((word) => isStepOf(word, section.id))) {
      const more = `, and if it is a section, add it to the suite's "sections"`;
      throw unknownSection(file, section, ["out", "file", "case", ...dialect.sections], more);
    }
  }

  const overruled: Section[] = [];
  const read = (step: number): Expectation[] => {
    const candidates = sections.filter((section) => stepOf(section) === step);
    const section = inForce(file, candidates, overruled, dialect.when);
    const [subject, after] = [step === 1 ? "out" : `out${step}`, section ? undefined : placeFor(step, sections)];
    return [expectationOf({ step, subject, section, after, inputs: step === 1 ? inputs : [], exact: file.exact })];
  };
  const known = steps.map(read);
  const expectations = (step: number) => known[steps.indexOf(step)] ?? read(step);
  return { source, sections, overruled, expectations, input: textOfSection(sections[0]), files, steps };
}

/** A new section must stand before those with conditions, or it would overrule them. */
function placeFor(step: number, sections: Section[]): Section {
  const next = sections.findIndex((section) => (stepOf(section) ?? 0) >= step);
  return sections[(next < 0 ? sections.length : next) - 1];
}

function isStepOf(word: string, id: string): boolean {
  return id.startsWith(word) && /^\d*$/.test(id.slice(word.length));
}
