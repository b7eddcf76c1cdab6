/** Runs the steps of a command case in a new folder, and observes what each gives. */

import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { messageOf, PlainError, ReportedError } from "../../base/errors.ts";
import { statOf } from "../../base/files.ts";
import type { ItemContext } from "../../model/nodes.ts";
import { decodeOutput } from "../encoding.ts";
import { allMet, type Observation, observe, outfileOf } from "../expectation.ts";
import { writeCaseFile } from "../folder.ts";
import { type Section, textOfSection } from "../parse.ts";
import type { CaseSource } from "../source.ts";
import { judgeCase } from "../verdict.ts";
import { withVariables } from "./environment.ts";
import { OutputReader } from "./output.ts";
import { type CommandPlan, planCommandCase, statusLine } from "./plan.ts";
import { refusalOf } from "./refusal.ts";
import type { Shared } from "./shared.ts";
import { MAX_OUTPUT_BYTES, Shell } from "./shell.ts";

const SHOWN_BYTES = 4096;

export function judgeCommandCase(source: CaseSource, shared: Shared, context: ItemContext) {
  return judgeCase(source, {
    plan: (source) => planCommandCase(source, shared),
    run: (plan, thorough) => new CaseRun(plan, shared, context).run(thorough),
    refusal: (observations) => refusalOf(shared, observations),
  }, context);
}

class CaseRun {
  readonly #plan: CommandPlan;
  readonly #shared: Shared;
  readonly #signal: AbortSignal;
  readonly #folder: string;
  /** The last is the one in use. */
  readonly #shells: Shell[] = [];

  constructor(plan: CommandPlan, shared: Shared, context: ItemContext) {
    this.#plan = plan;
    this.#shared = shared;
    this.#signal = context.signal;
    this.#folder = context.makeFolder();
  }

  async run(thorough: boolean): Promise<Observation[]> {
    this.#signal.addEventListener("abort", this.#showOutput);
    try {
      const { source, steps } = this.#plan;
      const { files, variables, setup } = this.#shared;
      const folders = { TESTDIR: dirname(source.file.path), DIR: this.#folder, PWD: this.#folder };
      const env = withVariables({ ...process.env, ...folders }, variables);
      this.#write(files);
      if (setup) await this.#setUp(setup, withVariables(env, steps[0].variables));
      return await this.#runSteps(env, thorough);
    } finally {
      this.#signal.removeEventListener("abort", this.#showOutput);
      for (const shell of this.#shells) shell.close();
    }
  }

  /** It has a shell of its own, so that what a server that it starts says later is no part of a command's output. */
  async #setUp(setup: Section, env: NodeJS.ProcessEnv): Promise<void> {
    const shell = this.#openShell();
    const { status, out, err, overLimit } = await this.#execute(shell, setup, "", env);
    if (status === 0 && !overLimit) return shell.discardLaterOutput();
    const how = overLimit ? `wrote over ${MAX_OUTPUT_BYTES >> 20} MB` : `exited with status ${status}`;
    const output = [out, err].map((bytes) => endOf(bytes).trimEnd()).filter(Boolean);
    const comment = setup.exact && setup.lines.find(({ text }) => text.startsWith("--"));
    const note = comment ? [`In an exact file, line ${setup.line + comment.first - setup.row} is no comment.`] : [];
    const message = [`The [setup] script ${how}${output.length > 0 ? ":" : ""}`, ...output, ...note].join("\n");
    throw new PlainError(message, { file: this.#plan.source.file.path, line: setup.line });
  }

  async #runSteps(env: NodeJS.ProcessEnv, thorough: boolean): Promise<Observation[]> {
    const { source, sections, steps } = this.#plan;
    const shell = this.#openShell();
    const input = textOfSection(sections[0]);
    const reader = new OutputReader(source.file, this.#folder, this.#shared.redactions);
    const observations: Observation[] = [];
    for (const { files, variables, command, expectations: [out, err, exit, ...outfiles] } of steps) {
      this.#write(files);
      env = withVariables(env, variables);
      const result = await this.#execute(shell, command, input, env);
      if (result.overLimit) throw tooMuch(source, command, `The command's ${result.overLimit}`);
      observations.push(
        reader.observe(out, result.out, command),
        reader.observe(err, result.err, command),
        observe(exit, [statusLine(result.status)], command),
        ...outfiles.map((file) => reader.observe(file, readOutfile(source, this.#folder, file.section!), command)),
      );
      if (!thorough && !allMet(observations)) break;
    }
    return observations;
  }

  #write(files: Section[]): void {
    for (const section of files) {
      const place = { file: this.#plan.source.file.path, line: section.line };
      writeCaseFile(this.#folder, section.arg!, textOfSection(section), place);
    }
  }

  #openShell(): Shell {
    const shell = new Shell(this.#folder, this.#signal);
    this.#shells.push(shell);
    return shell;
  }

  #execute(shell: Shell, script: Section, input: string, env: NodeJS.ProcessEnv) {
    return shell.run(textOfSection(script), input, env).catch((error) => {
      if (this.#signal.aborted) throw error;
      const place = { file: this.#plan.source.file.path, line: script.line };
      throw new PlainError(`Cannot run the command with "sh": ${messageOf(error)}`, place);
    });
  }

  /** A script that runs out of time is not compared, so what it has said is shown as the item's captured output. */
  #showOutput = (): void => {
    const [out, err] = this.#shells.at(-1)?.outputSoFar().map(endOf) ?? [];
    if (out) process.stdout.write(out);
    if (err) process.stderr.write(err);
  };
}

function endOf(output: Buffer): string {
  return decodeOutput(output.subarray(-SHOWN_BYTES));
}

function readOutfile(source: CaseSource, folder: string, section: Section): Buffer | undefined {
  const name = outfileOf(section).path!;
  const path = join(folder, name);
  const stats = statOf(path);
  if (!stats?.isFile()) return undefined;
  if (stats.size > MAX_OUTPUT_BYTES) throw tooMuch(source, section, `The file "${name}"`);
  return readFileSync(path);
}

function tooMuch({ file, line }: CaseSource, section: Section, what: string): ReportedError {
  const message = `${what} is over the limit of ${MAX_OUTPUT_BYTES >> 20} MB`;
  const advice = `check a part or a digest of it (line ${section.line})`;
  return new ReportedError(message, { file: file.path, line }, (style) => {
    return [style.bold(`data: ${file.name}:${line}`), `${message}; ${advice}.`];
  });
}
