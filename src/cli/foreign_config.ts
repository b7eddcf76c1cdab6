/** Adds what other runners' configuration says to the settings. The command line and runner.json win over it. */

import { UsageError } from "../base/errors.ts";
import { relativeId } from "../base/paths.ts";
import { didYouMean } from "../base/text.ts";
import { type ForeignConfig, readForeignConfig, warningsOf } from "../config/projects/mod.ts";
import { isChosen, matchesName } from "../config/projects/names.ts";
import type { Project } from "../model/project.ts";
import type { Settings } from "../model/settings.ts";
import type { Flags } from "./flags.ts";
import type { RunLocation } from "./location.ts";

/** A configuration that takes longer than this is taken to hang, unless a limit is given. */
const DEFAULT_SECONDS = 20;

export async function withForeignConfig(
  settings: Settings,
  flags: Flags,
  { config, foreignFile }: RunLocation,
): Promise<{ settings: Settings; foreign: ForeignConfig }> {
  const hasOwnLimit = flags.has("timeout") || config.timeout !== undefined || settings.inspect !== undefined;
  const foreign = await readForeignConfig(settings.root, hasOwnLimit ? settings.timeout : DEFAULT_SECONDS, foreignFile);
  const projects = foreign.projects.map(({ project }) => project);
  markLeftOut(projects, flags.all("project"));
  for (const project of projects) {
    if (hasOwnLimit) project.timeout = project.hookTimeout = undefined;
    if (flags.has("retries")) project.retries = undefined;
    if (flags.has("environment")) project.environment = project.environmentByFile = undefined;
  }
  const chosen = projects.filter(({ isLeftOut }) => !isLeftOut);
  const isSerial = !flags.has("workers") && settings.workers === "auto" && chosen.some(({ isSerial }) => isSerial);
  // Threads share one working directory, so those that need different ones would have to take turns.
  const needsProcesses = !flags.has("pool") && chosen.some(({ cwd }) => cwd !== settings.cwd);
  const changes: Partial<Settings> = {
    projects,
    configFiles: foreign.files.map((path) => relativeId(settings.root, path)),
    configWarnings: warningsOf(foreign, settings.root),
    nodeFlags: [...new Set(chosen.flatMap(({ nodeFlags = [] }) => nodeFlags))],
    maxfail: flags.has("maxfail") || settings.stepwise
      ? settings.maxfail
      : Math.max(0, ...chosen.map(({ maxfail = 0 }) => maxfail)),
    workers: isSerial ? 1 : settings.workers,
    pool: needsProcesses ? "processes" : settings.pool,
  };
  return { settings: { ...settings, ...changes }, foreign };
}

function markLeftOut(projects: Project[], wanted: string[]): void {
  const names = projects.map(({ name, runner }) => name || runner);
  const unknown = wanted.find((glob) => !names.some((name) => matchesName(name, glob)));
  if (unknown !== undefined) {
    const known = names.length > 0 ? `; the projects are ${names.join(", ")}` : "; no configuration names any";
    throw new UsageError(`Cannot find the project "${unknown}"${didYouMean(unknown, names) || known}`);
  }
  for (const [index, project] of projects.entries()) if (!isChosen(names[index], wanted)) project.isLeftOut = true;
}
