/** Reads a package's `test` script, without running it, for the calls of test runners that it comes down to. */

import { globSync } from "node:fs";
import { basename, resolve } from "node:path";
import { parse, type ParseEntry } from "shell-quote";
import { PlainError } from "../../base/errors.ts";
import type { RunnerName } from "../../model/project.ts";
import { asObject, DENO_JSON, type Manifests } from "../../modules/resolve/manifests.ts";
import { readEnvFiles } from "./env_files.ts";

/** What a command inherits from those around it. */
interface Context {
  cwd: string;
  variables: Record<string, string>;
  /** The scripts that have led here. */
  trail: string[];
}

export interface RunnerCall extends Omit<Context, "trail"> {
  runner: RunnerName;
  /** The name by which it was called, such as `ts-mocha`. */
  program: string;
  args: string[];
  nodeFlags: string[];
  /** The name of the script that holds the call. */
  script?: string;
  /** A build that would have run before it. */
  build?: string;
  /** Whether neither a script nor a configuration has named the runner. Our default patterns then hold too. */
  isGuessed?: true;
}

const RUNNERS: Record<string, RunnerName | undefined> = {
  vitest: "vitest",
  jest: "jest",
  mocha: "mocha",
  _mocha: "mocha",
  "ts-mocha": "mocha",
};
const CREATE_REACT_APP = ["react-scripts", "craco", "react-app-rewired"];
const MANAGERS = ["npm", "pnpm", "yarn", "bun", "deno"];
const TASK_RUNNERS = ["turbo", "lerna", "nx", "moon"];
const NODES = ["node", "tsx", "ts-node"];
const SCRIPT_LISTS = ["npm-run-all", "npm-run-all2", "run-s", "run-p"];
/** They run the command that follows their own options. */
const WRAPPERS = /^(cross-env(-shell)?|env|env-cmd|dotenvx?|p?npx|bunx|nyc|c8|istanbul|time|exec|xvfb-run|corepack)$/;
const UNSUPPORTED = /^(ava|tape?|uvu|playwright|karma|jasmine|cypress|qunit|lab|wtr|web-test-runner|ng)$/;
const BUILDERS = /^(tsc|tsup|tsdown|tshy|babel|swc|rollup|rolldown|webpack|esbuild|unbuild|microbundle|vite|nest)$/;
const ALL_PACKAGES = /^(-r|--recursive|-ws|--ws|--workspaces?|-w|--filter|-F|workspaces|recursive)(=|$)/;
const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s;

function programOf(word = ""): string {
  // A runner's package may have its program under any name.
  return /node_modules\/(vitest|jest|mocha)\//.exec(word)?.[1] ?? basename(word).replace(/\.[cm]?js$|(?<=.)@.*/, "");
}

function runsNoTests(args: string[]): boolean {
  return ["bench", "typecheck", "list", "init"].includes(args[0]) || args.includes("--typecheck.only");
}

function isKnown(word: string): boolean {
  const name = programOf(word);
  return name in RUNNERS || [WRAPPERS, UNSUPPORTED, BUILDERS].some((pattern) => pattern.test(name)) ||
    [...CREATE_REACT_APP, ...MANAGERS, ...NODES, ...SCRIPT_LISTS, ...TASK_RUNNERS].includes(name);
}

export class TestScript {
  readonly calls: RunnerCall[] = [];
  /** Whether it hands the work to the packages of a workspace. */
  runsPackages = false;
  /** The commands that are no call of a test runner, or cannot be understood. */
  readonly passedOver: string[] = [];
  readonly unsupportedRunners: string[] = [];
  readonly #manifests: Manifests;
  #lastBuild: string | undefined;

  constructor(manifests: Manifests, folder: string) {
    this.#manifests = manifests;
    const context = { cwd: folder, variables: {}, trail: [] };
    const name = "test" in this.#scriptsIn(folder) ? "test" : "test:unit";
    this.#follow(`pre${name}`, [], context);
    // Only what it builds is of interest.
    this.calls.length = this.unsupportedRunners.length = 0;
    this.runsPackages = false;
    this.#follow(name, [], context);
  }

  #scriptsIn(folder: string): Record<string, unknown> {
    const { scripts, wireit } = this.#manifests.in(folder, ["package.json"])?.data ?? {};
    const all = { ...asObject(this.#manifests.in(folder, DENO_JSON)?.data.tasks), ...asObject(scripts) };
    return { ...all, ...asObject(wireit) };
  }

  /** Gives whether there is such a script. */
  #follow(name: string, args: string[], context: Context): boolean {
    const script = this.#scriptsIn(context.cwd)[name];
    const id = resolve(context.cwd, name);
    if (script === undefined || context.trail.includes(id)) return false;
    const inner = { ...context, trail: [...context.trail, id] };
    const { command = script, dependencies } = asObject(script);
    for (const other of Array.isArray(dependencies) ? dependencies : []) this.#follow(String(other), [], inner);
    if (typeof command !== "string") return true;
    // Such bytes would turn into a path that quietly matches nothing.
    if (command.includes("\ufffd")) {
      throw new PlainError(`the script "${name}" is not valid text; save the file as UTF-8`, {
        file: resolve(context.cwd, "package.json"),
      });
    }
    this.#readLine(command.replace(/\\\r?\n/g, " ").replace(/\r?\n/g, ";"), args, inner);
    return true;
  }

  #followMatching(pattern: RegExp, context: Context): void {
    for (const name of Object.keys(this.#scriptsIn(context.cwd))) {
      if (pattern.test(name)) this.#follow(name, [], context);
    }
  }

  /** `args` are added to the last command, as a package manager adds them. */
  #readLine(line: string, args: string[], outer: Context): void {
    const context = { ...outer, variables: { ...outer.variables } };
    const commands = commandsOf(line, context.variables);
    for (const [index, entries] of commands.entries()) {
      const words = entries.flatMap((entry) => typeof entry === "string" ? entry : expand(entry.pattern, context.cwd));
      if (words[0] === "cd") context.cwd = resolve(context.cwd, words[1] ?? ".");
      else if (words[0] === "export" || words[0] === "set") Object.assign(context.variables, assignmentsIn(words));
      else this.#readCommand(index === commands.length - 1 ? [...words, ...args] : words, context);
    }
  }

  #readCommand(words: string[], outer: Context, nodeFlags: string[] = []): void {
    const start = words.findIndex((word) => !ASSIGNMENT.test(word));
    if (start < 0) return;
    const context = { ...outer, variables: { ...outer.variables, ...assignmentsIn(words.slice(0, start)) } };
    const [program, args] = [programOf(words[start]), words.slice(start + 1)];
    const { cwd, variables, trail } = context;
    const onlyChecks = args.includes("--noEmit") || trail.some((id) => /types|check|lint/.test(basename(id)));
    if (BUILDERS.test(program) && !onlyChecks) this.#lastBuild = words.join(" ");
    const call = (runner: RunnerName, args: string[]) =>
      void this.calls.push({
        runner,
        program,
        args,
        nodeFlags,
        cwd,
        variables,
        script: basename(trail.at(-1)!),
        build: this.#lastBuild,
      });

    // What a substitution gives is known only by running it.
    if (args.some((word) => word.includes("`") || word.includes("$("))) this.passedOver.push(words.join(" "));
    else if (program === "vitest" && runsNoTests(args)) this.passedOver.push(words.join(" "));
    else if (RUNNERS[program]) call(RUNNERS[program], args);
    else if (CREATE_REACT_APP.includes(program) && args[0] === "test") call("jest", args.slice(1));
    else if (NODES.includes(program) && args.includes("--test")) call("node", args);
    else if ((program === "bun" || program === "deno") && args[0] === "test") call(program, args.slice(1));
    else if (UNSUPPORTED.test(program)) this.unsupportedRunners.push(program);
    else if (!this.#delegate(program, args, context)) this.passedOver.push(words.join(" "));
  }

  /** Follows a command that runs others. Gives whether it is one. */
  #delegate(program: string, args: string[], context: Context): boolean {
    const plain = args.filter((word) => !word.startsWith("-"));
    if (MANAGERS.includes(program)) return this.#readManager(args, context);
    if (WRAPPERS.test(program) || NODES.includes(program)) return this.#readWrapped(program, args, context);
    if (TASK_RUNNERS.includes(program)) {
      return args.some((word) => /(^|[=:,])test/.test(word)) && (this.runsPackages = true);
    }
    if (SCRIPT_LISTS.includes(program)) {
      for (const pattern of plain) this.#followMatching(namePattern(pattern.split(" ")[0]), context);
    } else if (program === "concurrently" || (["sh", "bash"].includes(program) && args[0] === "-c")) {
      for (const line of plain) {
        const short = /^(?:npm|pnpm|yarn|bun):(\S+)/.exec(line)?.[1];
        if (short) this.#followMatching(namePattern(short.replace(/\*+/, "**")), context);
        else this.#readLine(line, [], context);
      }
    } else return false;
    return true;
  }

  #readWrapped(program: string, args: string[], context: Context): boolean {
    const isValue = (at: number) => /^(-r|--require|--import|--loader|-x|--exclude|-p)$/.test(args[at - 1] ?? "");
    const start = args.findIndex((word, at) => !word.startsWith("-") && !isValue(at) && isKnown(word));
    if (start < 0) return false;
    const own = args.slice(0, start);
    const named = own.filter((_, at) => /^(-e|-f|--file|--env-file)$/.test(own[at - 1] ?? ""));
    const files = /^(dotenv|env-cmd)/.test(program) && named.length === 0 ? [".env"] : named;
    const variables = { ...readEnvFiles(context.cwd, files.reverse()), ...context.variables, ...assignmentsIn(own) };
    this.#readCommand(args.slice(start), { ...context, variables }, NODES.includes(program) ? own : []);
    return true;
  }

  #readManager(args: string[], outer: Context): boolean {
    const words = [...args];
    const context = { ...outer };
    const end = args.includes("--") ? args.indexOf("--") : args.length;
    const isForPackages = args.slice(0, end).some((word) => ALL_PACKAGES.test(word));
    if (isForPackages) return args.some((word) => /^(test|vitest|jest|mocha)/.test(word)) && (this.runsPackages = true);
    while (/^(-|(run|run-script|task|exec|x|dlx)$)/.test(words[0] ?? "")) {
      const [flag, value] = words.shift()!.split("=");
      if (["--prefix", "-C", "--dir", "--cwd"].includes(flag)) context.cwd = resolve(outer.cwd, value ?? words.shift());
    }
    const [name = "", ...rest] = words;
    const passed = rest.includes("--") ? rest.toSpliced(rest.indexOf("--"), 1) : rest;
    const pattern = /^\/(.+)\/$/.exec(name)?.[1];
    if (pattern) this.#followMatching(new RegExp(pattern), context);
    else if (!this.#follow(name === "t" ? "test" : name, passed, context)) {
      if (!isKnown(name)) return false;
      this.#readCommand(words, context);
    }
    return true;
  }
}

type Word = string | Extract<ParseEntry, { op: "glob" }>;

/** Cuts a line at `&&`, `;`, `|` and their like, and drops redirections. A substitution stays as the word `$(`. */
function commandsOf(line: string, variables: Record<string, string>): Word[][] {
  const commands: Word[][] = [[]];
  const entries = parse(line, (name) => variables[name] ?? process.env[name] ?? (name ? "" : "$"));
  for (let at = 0; at < entries.length; at++) {
    const entry = entries[at];
    const words = commands.at(-1)!;
    if (typeof entry === "string" || "pattern" in entry) words.push(entry);
    else if ("comment" in entry) break;
    else if (entry.op === "(" && String(words.at(-1)).endsWith("$")) words.push("$(");
    else if (/[<>]/.test(entry.op)) {
      if (words.at(-1) === "2") words.pop();
      at++;
    } else commands.push([]);
  }
  return commands.filter((words) => words.length > 0);
}

/** As `sh` expands a pattern that has no quotes: `**` is no more than `*`, and one without a match stays. */
function expand(pattern: string, cwd: string): string[] {
  const matches = /[{(]/.test(pattern) ? [] : globSync(pattern.replace(/\*+/g, "*"), { cwd }).sort();
  return matches.length > 0 ? matches : [pattern];
}

function assignmentsIn(words: string[]): Record<string, string> {
  return Object.fromEntries(words.flatMap((word) => ASSIGNMENT.test(word) ? [ASSIGNMENT.exec(word)!.slice(1)] : []));
}

/** In a list of scripts, `*` stands for one part of a name between colons, and `**` for any. */
function namePattern(glob: string): RegExp {
  const source = glob.replace(/\*\*?|[^\w]/g, (part) => part === "**" ? ".*" : part === "*" ? "[^:]*" : `\\${part}`);
  return new RegExp(`^${source}$`);
}
