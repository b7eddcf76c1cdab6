/** Decides what the runner was asked to do, and refuses flags that make no sense together. */

import { UsageError } from "../base/errors.ts";
import type { Command, Settings } from "../model/settings.ts";
import { fromRoot } from "./collection_settings.ts";
import { flagOf, type Flags } from "./flags.ts";
import type { RunLocation } from "./location.ts";
import { type OptionKey, SECTIONS } from "./options.ts";
import { existing, requireTarget } from "./targets.ts";

const COMMANDS = ["collect", "fixtures", "watch", "looponfailing", "bisect", "merge", "serve", "init"] as const;

const CONFLICTS: [OptionKey, OptionKey, why: string][] = [
  ["project", "noForeignConfig", "projects come from the configuration of other runners"],
  ["noCapture", "transports", "it runs everything in one thread, here"],
  ["pdb", "transports", "it runs everything in one thread, here"],
  ["inspect", "transports", "the debugger attaches to one worker, here"],
  ["inspectBrk", "transports", "the debugger attaches to one worker, here"],
  ["update", "bisect", "the tests must stay the same during the search"],
  ["ask", "bisect", "the tests must stay the same during the search"],
];

const NEEDS: [OptionKey, needed: OptionKey][] = [
  ["rsync", "transports"],
  ["timings", "shard"],
  ["covReport", "cov"],
  ["covFailUnder", "cov"],
];

/** `typed` are the flags of the command line alone: `addopts` may well hold `--cov-report` for runs that use `--cov`. */
export function checkCombination(flags: Flags, typed: Flags): void {
  const [first, second] = COMMANDS.filter((key) => flags.has(key));
  if (second) throw new UsageError(`Cannot use ${flagOf(first)} with ${flagOf(second)}: choose one`);
  for (const [one, other, why] of CONFLICTS) {
    if (flags.has(one) && flags.has(other)) {
      throw new UsageError(`Cannot use ${flagOf(one)} with ${flagOf(other)}: ${why}`);
    }
  }
  if (flags.last("capture") === "no" && flags.has("transports")) {
    throw new UsageError("Cannot use --capture=no with --tx: it runs everything in one thread, here");
  }
  if (flags.has("ask") && flags.last("update")) {
    throw new UsageError("Cannot use -i with --update-data=diff: one writes what you accept, the other writes nothing");
  }
  for (const [key, needed] of NEEDS) {
    if (typed.has(key) && !flags.has(needed)) {
      throw new UsageError(`Cannot use ${flagOf(key)} without ${flagOf(needed)}`);
    }
  }
}

/** The ids of a rerun choose its tests and their order, and it writes no reports. */
const NOT_FOR_A_RERUN: readonly string[] = [
  ...Object.keys(SECTIONS.Selecting).filter((key) => !["project", "doctest"].includes(key)),
  ...Object.keys(SECTIONS.Reporting),
  ...["bisect", "shuffle", "workers", "shard", "timings", "maxfail"],
];

/** `typedFlags` spells the flags of the command line again, without those of some options. */
export function commandOf(
  location: RunLocation,
  flags: Flags,
  paths: readonly string[],
  typedFlags: (except: readonly string[]) => string[],
): Command {
  const type = COMMANDS.find((key) => flags.has(key)) ?? "run";
  if ((type === "init" || type === "serve") && paths.length) {
    throw new UsageError(`Cannot use "${paths[0]}" with ${flagOf(type)}: it acts in the working directory`);
  }
  switch (type) {
    case "serve":
      return { type, address: flags.last("serve")! };
    case "merge":
      if (paths.length === 0) throw new UsageError("Cannot use --merge-reports without the paths of the report logs");
      return { type, logs: paths.map((path) => existing("file", path, location.cwd, flagOf(type))) };
    case "bisect": {
      const { text, name } = requireTarget(flags.last("bisect")!, location.bases);
      if (!name) {
        throw new UsageError(`Cannot use "${text}" for --bisect: it takes the id of one test, as in FILE::NAME`);
      }
      return { type, id: fromRoot(text, location), flags: typedFlags(NOT_FOR_A_RERUN) };
    }
    default:
      return { type };
  }
}

/** A report is emptied when the run starts, so it cannot be another report, or a log that is still to be read. */
export function checkReportFiles({ reportFiles, timings }: Settings, command: Command): void {
  const users = new Map<string, OptionKey>();
  if (timings) users.set(timings, "timings");
  for (const log of command.type === "merge" ? command.logs : []) users.set(log, "merge");
  for (const key of ["log", "junit", "resultlog", "tap", "html"] as const) {
    const path = reportFiles[key];
    if (!path || path === "/dev/null") continue;
    const other = users.get(path);
    if (other) throw new UsageError(`Cannot use "${path}" for both ${flagOf(other)} and ${flagOf(key)}`);
    users.set(path, key);
  }
}
