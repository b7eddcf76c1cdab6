/** A throwaway project: writes its files, runs the runner in it, and reads what came out. */

import { spawn } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { assert } from "runner";

/** Where the inner runs have their workers, as the outer run does. */
export const HOST = "Bun" in globalThis ? "bun" : "Deno" in globalThis ? "deno" : "node";

const [INLINE, THREADS, PROCESSES] = [["-n", "0"], ["-n", "2"], ["-n", "2", "--pool=processes"]];
/** On Node every worker is a process. */
export const WORKER_POOLS = HOST === "node" ? [PROCESSES] : [THREADS, PROCESSES];
export const POOLS = HOST === "node" ? WORKER_POOLS : [INLINE, ...WORKER_POOLS];
/** For `mark.parametrize("pool", POOLS, BY_NAME)`. */
export const BY_NAME = { ids: (pool) => pool[1] === "0" ? "inline" : pool.length > 2 ? "processes" : "threads" };

/** Every project has this as `helpers.ts`, so that its tests can leave a trace outside the runner's view. */
const HELPERS = `
  import { appendFileSync, existsSync, readFileSync } from "node:fs";
  const trace = process.env.TRACE;
  export const log = (text) => appendFileSync(trace, text + "\\n");
  export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  export async function waitFor(text) {
    while (!existsSync(trace) || !readFileSync(trace, "utf8").split("\\n").includes(text)) await sleep(10);
  }
`;

export async function until(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 20));
}

function dedent(text) {
  const indent = /^\n( *)/.exec(text)?.[1];
  return indent === undefined ? text : text.replaceAll(`\n${indent}`, "\n").slice(1).trimEnd() + "\n";
}

const linesOf = (path) => existsSync(path) ? readFileSync(path, "utf8").split("\n").slice(0, -1) : [];

export class Result {
  constructor(status, output, log) {
    this.status = status;
    this.output = output;
    this.records = linesOf(log).map((line) => JSON.parse(line));
    this.items = this.records.filter((record) => record.type === "item");
    this.ids = this.items.map((item) => item.id);
    /** By the last part of the id. */
    this.outcomes = Object.fromEntries(this.items.map((item) => [item.id.split("::").at(-1), item.outcome]));
  }

  /** Checks the exit status, and how many items had each outcome. */
  expect(status, counts = {}) {
    const seen = {};
    for (const { outcome } of this.items) seen[outcome] = (seen[outcome] ?? 0) + 1;
    assert.equal({ status: this.status, ...seen }, { status, ...counts }, this.output);
    return this;
  }

  has(...texts) {
    for (const text of texts) if (!this.output.includes(text)) throw new Error(`"${text}" is not in:\n${this.output}`);
    return this;
  }

  lacks(...texts) {
    for (const text of texts) if (this.output.includes(text)) throw new Error(`"${text}" is in:\n${this.output}`);
    return this;
  }
}

export class Project {
  #tmpdir;
  #children = [];

  constructor(tmpdir) {
    this.#tmpdir = tmpdir;
    this.root = tmpdir.join("project");
    this.write({ "helpers.ts": HELPERS });
  }

  /** A text that starts with a newline loses its indentation. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      this.#tmpdir.write(`project/${name}`, typeof content === "string" ? dedent(content) : content);
    }
    return this;
  }

  read(name) {
    return this.#tmpdir.read(`project/${name}`);
  }

  /** What the last run's tests passed to `log`. */
  get trace() {
    return linesOf(this.#tmpdir.join("trace"));
  }

  /** The last argument may be `{ env, cwd, input }`. The result has `child`, `output` so far, and `finished`. */
  start(...args) {
    const { env, cwd = ".", input } = typeof args.at(-1) === "object" ? args.pop() : {};
    const [log, trace] = ["report.jsonl", "trace"].map((name) => this.#tmpdir.join(name));
    for (const stale of [log, trace]) rmSync(stale, { force: true });
    const child = spawn("runner", [`--report-log=${log}`, ...args], {
      cwd: this.#tmpdir.join("project", cwd),
      env: { ...process.env, TRACE: trace, ...env },
      stdio: [input === undefined ? "ignore" : "pipe", "pipe", "pipe"],
    });
    this.#children.push(child);
    child.stdin?.end(input);
    const run = { child, output: "" };
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text) => run.output += text);
    }
    run.finished = new Promise((resolve, reject) => {
      child.on("error", reject).on("close", (status, signal) => resolve(new Result(status ?? signal, run.output, log)));
    });
    return run;
  }

  run(...args) {
    return this.start(...args).finished;
  }

  [Symbol.dispose]() {
    for (const child of this.#children) child.kill();
  }
}
