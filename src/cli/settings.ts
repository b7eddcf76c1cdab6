/** Makes the settings out of flags, configuration, environment and defaults. */

import { resolve } from "node:path";
import { statOf } from "../base/files.ts";
import { random } from "../base/originals.ts";
import type { Settings } from "../model/settings.ts";
import { collectionSettings } from "./collection_settings.ts";
import type { Flags } from "./flags.ts";
import type { RunLocation } from "./location.ts";
import { existing } from "./targets.ts";

export interface Surroundings {
  env: Record<string, string | undefined>;
  /** Whether standard output is a terminal. */
  isTerminal: boolean;
}

function isOn(variable: string | undefined): boolean {
  return Boolean(variable) && variable !== "0" && variable !== "false";
}

function wantsColor(flags: Flags, { env, isTerminal }: Surroundings): boolean {
  const choice = flags.last("color") ?? "auto";
  if (choice !== "auto") return choice === "yes";
  if (env.NO_COLOR) return false;
  return env.FORCE_COLOR ? isOn(env.FORCE_COLOR) : isTerminal && env.TERM !== "dumb";
}

function coverageOf(flags: Flags, { root, cwd }: RunLocation): Settings["coverage"] {
  if (!flags.has("cov") || flags.has("noCov")) return;
  const folders = flags.all("cov")
    .map((text) => root.idOf(existing("folder", text, statOf(resolve(cwd, text)) ? cwd : root.path, "--cov")));
  return {
    folders: folders.length ? [...new Set(folders)] : [""],
    reports: flags.has("covReport") ? [...new Set(flags.all("covReport"))] : ["term"],
    failUnder: flags.last("covFailUnder"),
  };
}

/** A path in the configuration starts from the root, and one on the command line from the working directory. */
function runtimesOf(flags: Flags, { root, cwd, config }: RunLocation): string[] {
  const typed = flags.last("runtime");
  const names = [typed ?? config.runtime ?? []].flat().flatMap((list) => list.split(",")).map((name) => name.trim());
  const located = (name: string) => /[\\/]/.test(name) ? resolve(typed ? cwd : root.path, name) : name;
  return [...new Set(names.filter(Boolean).map(located))];
}

function inspectOf(flags: Flags): Settings["inspect"] {
  const breaks = flags.has("inspectBrk");
  if (!breaks && !flags.has("inspect")) return undefined;
  const address = flags.last("inspectBrk") ?? flags.last("inspect") ?? "9229";
  const [, host = "127.0.0.1", port] = /^(?:(.*):)?(\d+)$/.exec(address)!;
  return { host, port: Number(port), breaks };
}

function letsOutputThrough(flags: Flags): boolean {
  return flags.has("noCapture") || flags.last("capture") === "no";
}

function workersOf(flags: Flags, isInspected: boolean): Settings["workers"] {
  if (letsOutputThrough(flags) || flags.has("pdb")) return 0;
  const asked = flags.last("workers") ?? "auto";
  return isInspected || (flags.has("stepwise") && asked !== 0) ? 1 : asked;
}

function updateOf(flags: Flags): Settings["update"] {
  return flags.has("ask") ? "ask" : flags.has("update") ? flags.last("update") ?? "write" : undefined;
}

/** The values of plugins' flags are left empty. */
export function makeSettings(location: RunLocation, flags: Flags, paths: string[], around: Surroundings): Settings {
  const { root, cwd, config } = location;
  const absolute = (path: string | undefined) => path && resolve(cwd, path);
  const timings = flags.has("shard") ? flags.last("timings") : undefined;
  const inspect = inspectOf(flags);
  return {
    root: root.path,
    cwd,
    ...collectionSettings(location, flags, paths, around.env.RUNNER_PLUGINS),
    projects: [],
    configFiles: [],
    configWarnings: [],
    noconftest: flags.has("noconftest"),
    doctest: flags.has("doctest"),
    // As in pytest, arguments and a description may follow the name: "env(name): runs only there".
    markers: (config.markers ?? []).map((marker) => marker.split(/[:(]/)[0].trim()),
    strictMarkers: flags.has("strictMarkers"),

    keyword: flags.last("keyword"),
    markExpression: flags.last("markExpression"),
    titlePattern: flags.last("titlePattern"),
    lastFailed: flags.has("lastFailed"),
    failedFirst: flags.has("failedFirst"),
    stepwise: flags.has("stepwise"),
    newFirst: flags.has("newFirst"),
    clearsCache: flags.has("cacheClear"),
    changed: flags.has("changed") ? flags.last("changed") ?? "HEAD" : undefined,
    shard: flags.last("shard"),
    timings: timings && existing("file", timings, cwd, "--timings"),
    shuffle: flags.has("shuffle") ? flags.last("shuffle") ?? Math.floor(random() * 1e9) : undefined,
    repeat: flags.last("repeat") ?? 1,

    workers: workersOf(flags, inspect !== undefined),
    pool: flags.last("pool") ?? "threads",
    runtimes: runtimesOf(flags, location),
    nodeFlags: [],
    dist: flags.last("dist") ?? "auto",
    isolate: flags.has("isolate") && !flags.has("noIsolate"),
    sharesModules: flags.has("noIsolate"),
    timeout: inspect ? 0 : flags.last("timeout") ?? config.timeout ?? 60,
    retries: flags.last("retries") ?? 0,
    maxfail: flags.has("stepwise") ? 1 : flags.last("maxfail") ?? 0,
    capture: !letsOutputThrough(flags),
    pdb: flags.has("pdb"),
    showLocals: flags.has("showLocals"),
    inspect,
    runxfail: flags.has("runxfail"),
    setupPlan: flags.has("setupPlan"),
    basetemp: absolute(flags.last("basetemp")),
    update: updateOf(flags),
    environment: flags.last("environment"),
    transports: flags.all("transports"),
    rsync: flags.has("rsync") && flags.has("transports"),
    ci: isOn(around.env.CI),

    verbosity: flags.count("verbose") - flags.count("quiet"),
    traceback: flags.last("traceback") ?? "short",
    fullTrace: flags.has("fullTrace"),
    color: wantsColor(flags, around),
    summaryLetters: flags.last("summaryLetters") ?? "fE",
    durations: flags.last("durations"),
    setupShow: flags.has("setupShow") || flags.has("setupPlan"),
    reportFiles: {
      log: absolute(flags.last("log")),
      junit: absolute(flags.last("junit")),
      resultlog: absolute(flags.last("resultlog")),
      html: absolute(flags.last("html")),
      tap: absolute(flags.last("tap")),
    },
    coverage: coverageOf(flags, location),
    pluginOptions: {},
  };
}
