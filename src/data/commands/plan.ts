/** Reads a command case: steps, each of files to write, a script, and what the script should give. */

import type { Expectation, Input, Plan } from "../expectation.ts";
import { expectationOf, inForce, inlineLinesOf, stepOf, unknownSection } from "../expectation.ts";
import { pathOf } from "../folder.ts";
import { headerText, parseSections, type Section } from "../parse.ts";
import { type CaseSource, type DataFile, faultAt } from "../source.ts";

interface CommandStep {
  /** The `[file]` sections that are written before the command. */
  files: Section[];
  command: Section;
  /** Of standard output, standard error, the exit status, and then of each `[outfile]`. */
  expectations: Expectation[];
}

export interface CommandPlan extends Plan {
  steps: CommandStep[];
}

/** The checks of a command, in the order in which missing ones are added. */
const CHECKS = ["out", "err", "exit", "outfile"];

function kindOf(section: Section): string {
  return stepOf(section) === undefined ? section.id : "out";
}

/** `shared` is the `[cmd]` above the first case. */
export function planCommandCase(source: CaseSource, shared: Section | undefined): CommandPlan {
  const { file } = source;
  const sections = parseSections(source);
  const own = sections.some(({ id }) => id === "cmd");
  const groups: { files: Section[]; command: Section; checks: Section[] }[] = [];
  let files: Section[] = [];
  if (!own && shared) groups.push({ files, command: checkedCommand(file, shared), checks: [] });
  for (const section of sections.slice(1)) {
    if (section.id === "file") {
      const path = pathOf(file, section);
      if (files.some(({ arg }) => arg === path)) {
        throw faultAt(file, section.line, `gives the file "${path}" a second time; remove one`);
      }
      files.push(section);
    } else if (section.id === "cmd") {
      groups.push({ files, command: checkedCommand(file, section), checks: [] });
      files = [];
    } else if (!CHECKS.includes(kindOf(section))) {
      throw unknownSection(file, section, ["case", "cmd", "file", ...CHECKS]);
    } else if (groups.length === 0) {
      throw faultAt(file, section.line, `has ${headerText(section)} with no command to check; put a [cmd] above it`);
    } else {
      groups[groups.length - 1].checks.push(section);
    }
  }
  if (groups.length === 0) {
    throw faultAt(file, source.line, "starts a case with no command; give it a [cmd], or put one above the first case");
  }
  const idle = own && files.find((section) => inlineLinesOf([{ name: "", section }]).length > 0);
  if (idle) throw faultAt(file, idle.line, "gives a file with inline expectations, but no [cmd] follows to meet them");

  const overruled: Section[] = [];
  const steps = groups.map(({ files, command, checks }, index): CommandStep => {
    const inputs = files.map((section): Input => ({ name: section.arg!, section }));
    if (index === 0) inputs.unshift({ name: "main", section: sections[0] });
    const end = own ? command : sections[sections.length - 1];
    return { files, command, expectations: readChecks(index + 1, checks, { file, sections, overruled, inputs, end }) };
  });
  return { source, sections, overruled, steps, expectations: (step) => steps[step - 1].expectations };
}

function checkedCommand(file: DataFile, section: Section): Section {
  if (section.arg === undefined) return section;
  throw faultAt(file, section.line, `has text inside [cmd]; write "${section.arg}" on the line below it`);
}

interface Around {
  file: DataFile;
  sections: Section[];
  overruled: Section[];
  inputs: Input[];
  /** Where the checks begin if there are none yet. */
  end: Section;
}

function readChecks(
  step: number,
  checks: Section[],
  { file, sections, overruled, inputs, end }: Around,
): Expectation[] {
  const seen = new Set<string>();
  for (const section of checks) {
    const key = section.id === "exit" ? "exit" : `${kindOf(section)} ${section.arg ?? ""}`;
    if (seen.has(key)) {
      throw faultAt(file, section.line, `checks the same command with a second [${section.id}]; is a [cmd] missing?`);
    }
    seen.add(key);
    if (kindOf(section) === "out" && section.id !== "out" && stepOf(section) !== step) {
      throw faultAt(file, section.line, `has [${section.id}] below command ${step}; write [out] below its own command`);
    }
  }

  const of = (kind: string) => checks.filter((section) => kindOf(section) === kind);
  const placeFor = (kind: string) => {
    const next = checks.find((section) => CHECKS.indexOf(kindOf(section)) >= CHECKS.indexOf(kind));
    return next ? sections[sections.indexOf(next) - 1] : checks[checks.length - 1] ?? end;
  };
  const stream = (subject: string, inputs?: Input[]) =>
    expectationOf({ step, subject, section: inForce(file, of(subject), overruled), after: placeFor(subject), inputs });
  const [exit] = of("exit");
  const status = [statusLine(exit ? statusOf(file, exit) : 0)];
  return [
    stream("out", inputs),
    stream("err"),
    {
      ...expectationOf({ step, subject: "exit", section: exit, after: placeFor("exit") }),
      lines: status,
      patterns: status,
    },
    ...of("outfile").map((section) => expectationOf({ step, subject: `outfile ${pathOf(file, section)}`, section })),
  ];
}

/** A status is compared, shown and written as its header. */
export function statusLine(status: number): string {
  return `[exit ${status}]`;
}

function statusOf(file: DataFile, { arg, line, lines }: Section): number {
  if (arg === undefined || !/^\d+$/.test(arg)) {
    throw faultAt(file, line, `gives no exit status; write a whole number, as in "[exit 1]"`);
  }
  if (lines.length > 0) throw faultAt(file, line, "has text below [exit]; put it under [out] or [err]");
  return Number(arg);
}
