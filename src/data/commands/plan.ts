/** Reads a command case: steps, each of files to write, a script, and what the script should give. */

import type { Expectation, Input, Plan } from "../expectation.ts";
import { expectationOf, inForce, outfileOf, stepOf, unknownSection } from "../expectation.ts";
import { pathOf } from "../folder.ts";
import { headerText, parseSections, type Section } from "../parse.ts";
import { type CaseSource, type DataFile, faultAt } from "../source.ts";
import { type Variable, variablesOf } from "./environment.ts";
import { addFile, hasInlineExpectations, type Shared, withoutArgument } from "./shared.ts";

interface CommandStep {
  /** The `[file]` sections that are written before the command. */
  files: Section[];
  /** What `[env]` sets for this command and the later ones. */
  variables: Variable[];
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

export function planCommandCase(source: CaseSource, shared: Pick<Shared, "command">): CommandPlan {
  const { file } = source;
  const sections = parseSections(source);
  const own = sections.some(({ id }) => id === "cmd");
  const overruled: Section[] = [];
  const groups = groupByCommand(source, sections, own ? undefined : shared.command);
  const steps = groups.map(({ checks, ...step }, index): CommandStep => {
    const inputs = step.files.map((section): Input => ({ name: section.arg!, section }));
    if (index === 0) inputs.unshift({ name: "main", section: sections[0] });
    const end = own ? step.command : sections[sections.length - 1];
    return { ...step, expectations: readChecks(index + 1, checks, { file, sections, overruled, inputs, end }) };
  });
  return { source, sections, overruled, steps, expectations: (step) => steps[step - 1].expectations };
}

type Group = Omit<CommandStep, "expectations"> & { checks: Section[] };

/** Files and variables go with the next command, and checks with the one before. A `shared` command takes them all. */
function groupByCommand({ file, line }: CaseSource, sections: Section[], shared: Section | undefined): Group[] {
  const groups: Group[] = [];
  let files: Section[] = [];
  let variables: Variable[] = [];
  if (shared) groups.push({ files, variables, command: withoutArgument(file, shared), checks: [] });
  for (const section of sections.slice(1)) {
    if (section.id === "file") addFile(file, section, files);
    else if (section.id === "env") variables.push(...variablesOf(file, withoutArgument(file, section)));
    else if (section.id === "cmd") {
      groups.push({ files, variables, command: withoutArgument(file, section), checks: [] });
      [files, variables] = [[], []];
    } else if (!CHECKS.includes(kindOf(section))) {
      throw unknownSection(file, section, ["case", "cmd", "file", ...CHECKS, "env"]);
    } else if (groups.length === 0) {
      throw faultAt(file, section.line, `has ${headerText(section)} with no command to check; put a [cmd] above it`);
    } else {
      groups[groups.length - 1].checks.push(section);
    }
  }
  if (groups.length === 0) {
    throw faultAt(file, line, "starts a case with no command; give it a [cmd], or put one above the first case");
  }
  if (shared) return groups;
  const idle = files.find(hasInlineExpectations);
  if (idle) throw faultAt(file, idle.line, "gives a file with inline expectations, but no [cmd] follows to meet them");
  if (variables.length > 0) {
    const { line } = sections.findLast(({ id }) => id === "env")!;
    throw faultAt(file, line, "has [env] with no [cmd] after it; move it above the command that it is for");
  }
  return groups;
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
    const arg = section.id === "outfile" ? outfileOf(section).path : section.arg;
    const key = section.id === "exit" ? "exit" : `${kindOf(section)} ${arg ?? ""}`;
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
  const { exact } = file;
  const stream = (subject: string, inputs?: Input[]) => {
    const section = inForce(file, of(subject), overruled);
    return expectationOf({ step, subject, section, after: placeFor(subject), inputs, exact });
  };
  const outfile = (section: Section) => {
    const path = pathOf(file, { ...section, arg: outfileOf(section).path });
    return expectationOf({ step, subject: `outfile ${path}`, section, exact });
  };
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
    ...of("outfile").map(outfile),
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
  if (lines.some(({ text }) => text.trim() !== "")) {
    const advice = lines.some(({ text }) => text.startsWith("--")) && file.exact
      ? "in an exact file, a comment stands between a blank line and the next [case]"
      : "put it under [out] or [err]";
    throw faultAt(file, line, `has text below [exit]; ${advice}`);
  }
  return Number(arg);
}
