/** What stands above the first case of a command file, and serves all its cases. */

import { inlineLinesOf } from "../expectation.ts";
import { pathOf } from "../folder.ts";
import type { Section } from "../parse.ts";
import { type DataFile, faultAt } from "../source.ts";
import { type Variable, variablesOf } from "./environment.ts";
import { type Redaction, redactionsOf } from "./redaction.ts";

export const SHARED_SECTIONS = ["cmd", "file", "env", "setup", "redact"];

export interface Shared {
  files: Section[];
  variables: Variable[];
  setup?: Section;
  redactions: Redaction[];
  /** For the cases that have none of their own. */
  command?: Section;
  /** The line of a section that does not belong there. It may be misspelt, or have cut another short. */
  strayLine?: number;
}

/** Throws for a fault that would make the result of every case doubtful. */
export function readShared(file: DataFile, sections: readonly Section[], strays: readonly Section[] = []): Shared {
  const shared: Shared = { files: [], variables: [], redactions: [], strayLine: strays[0]?.line };
  for (const section of sections) {
    if (section.id === "cmd") shared.command = section;
    else if (section.id === "setup") shared.setup = withoutArgument(file, section);
    else if (section.id === "env") shared.variables.push(...variablesOf(file, withoutArgument(file, section)));
    else if (section.id === "redact") shared.redactions.push(...redactionsOf(file, withoutArgument(file, section)));
    else addFile(file, section, shared.files);
  }
  const expecting = shared.files.find(hasInlineExpectations);
  if (expecting) {
    const advice = `move it into a case, or start those lines with "\\|" if they are content`;
    throw faultAt(file, expecting.line, `gives all cases a file with inline expectations; ${advice}`);
  }
  return shared;
}

export function withoutArgument(file: DataFile, section: Section): Section {
  if (section.arg === undefined) return section;
  throw faultAt(file, section.line, `has text inside [${section.id}]; write "${section.arg}" on the line below it`);
}

export function addFile(file: DataFile, section: Section, files: Section[]): void {
  const path = pathOf(file, section);
  if (files.some(({ arg }) => arg === path)) {
    throw faultAt(file, section.line, `gives the file "${path}" a second time; remove one`);
  }
  files.push(section);
}

export function hasInlineExpectations(section: Section): boolean {
  return inlineLinesOf([{ name: "", section }]).length > 0;
}
