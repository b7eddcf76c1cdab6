/** Reads the command line and the configuration into a command and its settings. */

import { realpathSync } from "node:fs";
import { unlessThrows, UsageError } from "../base/errors.ts";
import { VERSION } from "../base/version.ts";
import { mayHaveForeignConfig, Root } from "../config/root.ts";
import type { Command, PluginOption, Settings } from "../model/settings.ts";
import { withArgumentFiles } from "./argument_files.ts";
import { checkCombination, checkReportFiles, commandOf } from "./command.ts";
import { flagOf, Flags } from "./flags.ts";
import { findLocation, type RunLocation } from "./location.ts";
import { type Option, OPTIONS, type OptionTable } from "./options.ts";
import { pluginTable, pluginValues } from "./plugin_flags.ts";
import { type Grammar, scan, type Scanned, type Source, spelt, splitWords } from "./scan.ts";
import { makeSettings, type Surroundings } from "./settings.ts";
import { basesFrom, locate } from "./targets.ts";

export interface Input extends Surroundings {
  args: string[];
  cwd: string;
  /**
   * Loads the plugins and conftests that the draft leads to, and gives their flags. Called a second time if what
   * looked like a path, as in `--data folder`, turns out not to be one.
   */
  pluginOptions(draft: Settings): Promise<PluginOption[]>;
}

export interface Invocation {
  command: Command;
  settings: Settings;
}

/** What is known once the plugins have been asked. */
interface AfterPlugins {
  location: RunLocation;
  added: PluginOption[];
}

/** Throws `UsageError`. */
export async function readInvocation(given: Input): Promise<Invocation> {
  const input = { ...given, cwd: realpathSync(given.cwd), args: withArgumentFiles(given.args, given.cwd) };
  const { cwd, env } = input;
  const line = { words: input.args };
  const typed = scanLeniently(line, cwd);
  const asked = new Flags(typed);
  if (asked.has("version")) return print(`runner ${VERSION}\n`, input);
  // Shells ask for this when they start, in whatever folder, so no project's code may run.
  const shell = asked.last("completions");
  if (shell) return print((await import("./completions.ts")).completionScript(shell), input);

  const variable = { words: splitWords(env.RUNNER_ADDOPTS ?? "", "RUNNER_ADDOPTS"), origin: "RUNNER_ADDOPTS" };
  const outer = [scanLeniently(variable, cwd), typed];
  if (asked.has("help")) return print(await help(outer, input), input);

  const { location, added } = await discover(outer, input);
  const strict = grammarOf({ ...OPTIONS, ...pluginTable(added) }, false, cwd);
  const scanned = [addoptsOf(location), variable, line].map((source) => scan(source, strict));
  const flags = new Flags(...scanned);
  checkCombination(flags, asked);
  const paths = scanned.flatMap((source) => source.paths).map((path) => path.text);
  const command = commandOf(location, flags, paths, (except) => spelt(scanned[2], strict.options, except));
  if (flags.has("markers")) return print((await import("./markers.ts")).markersText(location.config), input);
  const own = makeSettings(location, flags, command.type === "merge" ? [] : paths, input);
  checkReportFiles(own, command);
  const readsForeign = !flags.has("noForeignConfig") && !["merge", "serve", "init"].includes(command.type) &&
    (flags.has("project") || flags.has("config") || mayHaveForeignConfig(own.root));
  const { settings, foreign } = readsForeign
    ? await (await import("./foreign_config.ts")).withForeignConfig(own, flags, location)
    : { settings: own, foreign: undefined };
  if (flags.has("showConfig")) {
    return print((await import("./show_config.ts")).configText(location, settings, foreign), input);
  }
  return { command, settings: { ...settings, pluginOptions: pluginValues(added, flags) } };
}

function grammarOf(options: OptionTable, lenient: boolean, cwd: string): Grammar {
  return { options, lenient, isTarget: (word) => locate(word, basesFrom(cwd)) !== undefined };
}

/** Before the plugins are known. A flag that looks misused here may turn out to be one of theirs. */
function scanLeniently(source: Source, cwd: string): Scanned {
  const reserved = () =>
    Object.entries<Option>(OPTIONS).filter(([, { flags, yields }]) => !yields || flags[0][1] !== "-");
  return unlessThrows(() => scan(source, grammarOf(OPTIONS, true, cwd))) ??
    scan(source, grammarOf(Object.fromEntries(reserved()), true, cwd));
}

function addoptsOf({ config: { addopts = [] }, configName }: RunLocation): Source {
  const origin = `"addopts" of ${configName}`;
  return { words: typeof addopts === "string" ? splitWords(addopts, origin) : addopts, origin };
}

/** The word after an unknown flag is first taken for a path. If no plugin makes that flag a switch, it was not. */
async function discover(outer: Scanned[], input: Input): Promise<AfterPlugins> {
  const ambiguous: string[] = [];
  const first = await askPlugins(outer, input, (flag) => ambiguous.push(flag) > 0);
  const isSwitch = (flag: string) => first.added.some((option) => option.flag === flag && option.type === "boolean");
  return ambiguous.every(isSwitch) ? first : await askPlugins(outer, input, isSwitch);
}

async function askPlugins(outer: Scanned[], input: Input, isSwitch: (flag: string) => boolean): Promise<AfterPlugins> {
  const steering = new Flags(...outer);
  const bases = basesFrom(input.cwd, steering.last("rootdir"));
  const pathsOf = (sources: Scanned[]) =>
    (steering.has("merge") ? [] : sources).flatMap((source) => source.paths)
      .filter(({ text, after }) => after === undefined || locate(text, bases) && isSwitch(after))
      .map((path) => path.text);

  const location = findLocation(steering, pathsOf(outer), input.cwd);
  const source = addoptsOf(location);
  const addopts = scanLeniently(source, input.cwd);
  for (const key of ["config", "rootdir", "merge", "help", "version", "completions"] as const) {
    if (addopts.uses.some((use) => use.key === key)) {
      throw new UsageError(`Cannot use ${flagOf(key)} in ${source.origin}: it acts before the configuration is read`);
    }
  }
  const draft = makeSettings(location, new Flags(addopts, ...outer), pathsOf([addopts, ...outer]), input);
  return { location, added: await input.pluginOptions(draft) };
}

/** A broken project is when help is wanted most, so it only costs the plugins' flags. */
async function help(outer: Scanned[], input: Input): Promise<string> {
  const { helpText } = await import("./help.ts");
  try {
    return helpText(pluginTable((await discover(outer, input)).added));
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return `${helpText({})}\nThe flags of plugins are not listed. ${error.message}\n`;
  }
}

function print(text: string, input: Input): Invocation {
  const { cwd } = input;
  const location = { cwd, root: new Root(cwd), config: {}, bases: basesFrom(cwd) };
  return { command: { type: "print", text }, settings: makeSettings(location, new Flags(), [], input) };
}
