/** Runs the steps of a command case in a new folder, and observes what each gives. */

import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { messageOf, PlainError, ReportedError } from "../../base/errors.ts";
import { statOf } from "../../base/files.ts";
import type { ItemContext } from "../../model/nodes.ts";
import { decodeOutput } from "../encoding.ts";
import { allMet, linesOfOutput, type Observation, observe } from "../expectation.ts";
import { writeCaseFile } from "../folder.ts";
import { type Section, textOfSection } from "../parse.ts";
import type { CaseSource } from "../source.ts";
import { judgeCase } from "../verdict.ts";
import { type CommandPlan, planCommandCase, statusLine } from "./plan.ts";
import { MAX_OUTPUT_BYTES, Shell } from "./shell.ts";

const SHOWN_BYTES = 4096;

/** `shared` is the `[cmd]` above the first case. */
export function judgeCommandCase(source: CaseSource, shared: Section | undefined, context: ItemContext) {
  return judgeCase(source, {
    plan: (source) => planCommandCase(source, shared),
    run: (plan, thorough) => runSteps(plan, thorough, context),
  }, context);
}

async function runSteps(plan: CommandPlan, thorough: boolean, context: ItemContext): Promise<Observation[]> {
  const { source } = plan;
  const folder = context.makeFolder();
  const env = { ...process.env, TESTDIR: dirname(source.file.path), DIR: folder, PWD: folder };
  const input = textOfSection(plan.sections[0]);
  const read = (bytes: Buffer) => bytes.length ? linesOfOutput(decodeOutput(bytes).replaceAll(folder, "$DIR")) : [];
  const write = (section: Section) =>
    writeCaseFile(folder, section.arg!, textOfSection(section), { file: source.file.path, line: section.line });

  const observations: Observation[] = [];
  const shell = new Shell(folder, env, context.signal);
  // A command that runs out of time is not compared, so what it has said is shown as the item's captured output.
  const showOutput = () => {
    const [out, err] = shell.outputSoFar().map((bytes) => decodeOutput(bytes.subarray(-SHOWN_BYTES)));
    if (out) process.stdout.write(out);
    if (err) process.stderr.write(err);
  };
  context.signal.addEventListener("abort", showOutput);
  try {
    for (const { files, command, expectations: [out, err, exit, ...outfiles] } of plan.steps) {
      files.forEach(write);
      const result = await shell.run(textOfSection(command), input).catch((error) => {
        if (context.signal.aborted) throw error;
        const place = { file: source.file.path, line: command.line };
        throw new PlainError(`Cannot run the command with "sh": ${messageOf(error)}`, place);
      });
      if (result.overLimit) throw tooMuch(source, command, `The command's ${result.overLimit}`);
      observations.push(
        observe(out, read(result.out), command),
        observe(err, read(result.err), command),
        observe(exit, [statusLine(result.status)], command),
      );
      for (const expectation of outfiles) {
        const bytes = readOutfile(source, folder, expectation.section!);
        observations.push(observe(expectation, bytes && read(bytes), command));
      }
      if (!thorough && !allMet(observations)) return observations;
    }
    return observations;
  } finally {
    context.signal.removeEventListener("abort", showOutput);
    shell.close();
  }
}

function readOutfile(source: CaseSource, folder: string, section: Section): Buffer | undefined {
  const path = join(folder, section.arg!);
  const stats = statOf(path);
  if (!stats?.isFile()) return undefined;
  if (stats.size > MAX_OUTPUT_BYTES) throw tooMuch(source, section, `The file "${section.arg}"`);
  return readFileSync(path);
}

function tooMuch({ file, line }: CaseSource, section: Section, what: string): ReportedError {
  const message = `${what} is over the limit of ${MAX_OUTPUT_BYTES >> 20} MB`;
  const advice = `check a part or a digest of it (line ${section.line})`;
  return new ReportedError(message, { file: file.path, line }, (style) => {
    return [style.bold(`data: ${file.name}:${line}`), `${message}; ${advice}.`];
  });
}
