/** The runtimes that `--runtime` names: finds out what each one is, and how to start a worker on it. */

import { spawnSync } from "node:child_process";
import { codeOf, messageOf, UsageError } from "../../base/errors.ts";
import { getOrAdd } from "../../base/maps.ts";
import { didYouMean } from "../../base/text.ts";
import type { HostId } from "../../host/id.ts";
import { PROGRAMS } from "../../host/programs.ts";
import type { Settings } from "../../model/settings.ts";
import { unpackWorker } from "./unpack.ts";

export interface InstalledRuntime {
  /** The name or the path, as the settings have it. */
  program: string;
  id: HostId;
  version: string;
  /** `Node 22.15.0`. */
  name: string;
}

const IDS = Object.keys(PROGRAMS) as HostId[];
/** Milliseconds. A version manager may download the program first. */
const ANSWER_TIMEOUT = 60_000;

const found = new Map<string, InstalledRuntime>();
let mainModule: string | undefined;

/** Throws `UsageError` unless a worker can run on it. */
export function findRuntime(program: string, settings: Settings): InstalledRuntime {
  return getOrAdd(found, program, () => {
    const installed = identify(program, settings);
    mainModule ??= unpackWorker(settings.root);
    return installed;
  });
}

export function workerCommand(program: string, settings: Settings): string[] {
  const { id } = findRuntime(program, settings);
  return [program, ...PROGRAMS[id].flags, ...id === "node" ? settings.nodeFlags : [], mainModule!];
}

/** What tells each one from the others in a report: `node`, else `node@24.1.0`, else its path. */
export function labelsOf(runtimes: readonly InstalledRuntime[]): string[] {
  const labels = runtimes.map(({ program, id, version }) => program === id ? id : `${id}@${version}`);
  return labels.map((label, at) => labels.indexOf(label) === labels.lastIndexOf(label) ? label : runtimes[at].program);
}

function identify(program: string, { cwd, nodeFlags }: Settings): InstalledRuntime {
  const refuse = (why: string) => new UsageError(`Cannot use the runtime "${program}": ${why}`);
  const askVersion = (flags: string[]) => {
    const { error, status, stdout, stderr } = spawnSync(program, [...flags, "--version"], {
      cwd,
      env: process.env,
      encoding: "utf8",
      stdio: ["ignore", "pipe", "pipe"],
      timeout: ANSWER_TIMEOUT,
    });
    if (error) throw refuse(codeOf(error) === "ENOENT" ? whyMissing(program) : messageOf(error));
    if (status !== 0) throw refuse(`it failed with ${[...flags, "--version"].join(" ")}\n${stderr}`.trimEnd());
    return stdout;
  };
  const answer = askVersion([]);
  const id = IDS.find((id) => PROGRAMS[id].version.test(answer));
  if (!id) throw refuse(`it is not Node, Deno or Bun; its --version says "${answer.split("\n")[0].trim()}"`);
  const { title, oldest, version: pattern } = PROGRAMS[id];
  const version = pattern.exec(answer)![1];
  if (isOlder(version, oldest)) {
    throw refuse(`it is ${title} ${version}, and ${oldest} or later is needed; give --runtime the path of a newer one`);
  }
  // A flag that this version does not know would end every worker.
  if (id === "node" && nodeFlags.length > 0) askVersion(nodeFlags);
  return { program, id, version, name: `${title} ${version}` };
}

function whyMissing(program: string): string {
  if (/[\\/]/.test(program)) return "there is no such file";
  const isKnown = Object.hasOwn(PROGRAMS, program);
  const advice = isKnown
    ? "; install it, or give its path"
    : didYouMean(program, IDS) || "; give node, deno, bun or a path";
  return `it is not on the PATH${advice}`;
}

function isOlder(version: string, other: string): boolean {
  const others = other.split(".").map(Number);
  const differences = version.split(".").map((part, at) => Number(part) - others[at]);
  return (differences.find(Boolean) ?? 0) < 0;
}
