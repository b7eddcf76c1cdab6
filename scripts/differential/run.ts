/** Runs generated cases as one test file, under its own runner or under this one, and compares what came of them. */

import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { MATCHER_PRELUDE, type Peer } from "./matchers.ts";
import { MOCK_PRELUDE } from "./mocks.ts";
import { PRELUDE } from "./values.ts";

const HEADS: Record<Peer, string> = {
  jest: `const fs = require("node:fs"), mocks = jest;`,
  vitest: `import fs from "node:fs"; import { expect, test, vi as mocks } from "vitest";`,
  bun: `import fs from "node:fs"; import { expect, jest as mocks, test } from "bun:test";`,
};

export const COMMANDS: Record<Peer, string[]> = {
  jest: ["node", "node_modules/jest/bin/jest.js", "--silent"],
  vitest: ["node", "node_modules/vitest/vitest.mjs", "run", "--silent"],
  bun: ["bun", "test"],
};

/** The cases are compiled inside the test, so that no runner's transform has to read them. */
const BODY = `
  const { prelude, cases } = JSON.parse(fs.readFileSync("cases.json", "utf8"));
  for (let start = 0; start < cases.length; start += 500) {
    test("from " + start, async () => {
      const bodies = cases.slice(start, start + 500).map((code) => "async () => { " + code + " }");
      const results = [];
      for (const run of new Function("expect", "mocks", prelude + "return [" + bodies + "]")(expect, mocks)) {
        results.push(await run().then((seen) => seen ?? "passed", () => "failed"));
      }
      fs.appendFileSync(process.env.RESULTS, results.join("\\n") + "\\n");
    }, 600000);
  }
`;

function writeProject(folder: string, peer: Peer, modules: string): void {
  mkdirSync(folder, { recursive: true });
  symlinkSync(modules, join(folder, "node_modules"), "junction");
  writeFileSync(join(folder, "package.json"), "{}");
  writeFileSync(join(folder, "cases.test.js"), HEADS[peer] + BODY);
}

function writeCases(folder: string, cases: string[]): void {
  const prelude = `"use strict";${PRELUDE}${MATCHER_PRELUDE}${MOCK_PRELUDE}`;
  writeFileSync(join(folder, "cases.json"), JSON.stringify({ prelude, cases }));
}

let runs = 0;

/** For each case `passed`, `failed`, or the text that it returned. */
async function resultsOf(folder: string, [program, ...args]: string[], env = {}): Promise<string[]> {
  const RESULTS = join(folder, `results-${runs++}.txt`);
  const options = { cwd: folder, env: { ...process.env, ...env, RESULTS }, maxBuffer: Infinity };
  await promisify(execFile)(program, args, options).catch((error) => {
    throw new Error(`${program} failed in ${folder}:\n${`${error.stdout}${error.stderr}`.slice(-2000)}`);
  });
  return readFileSync(RESULTS, "utf8").split("\n").slice(0, -1);
}

const WEB_OBJECT =
  /new (Request|Response|Blob|Event|URL|URLSearchParams|Headers)\([^()]*\)|new AbortController\(\)\.signal|(?:AbortSignal\.abort|form)\([^()]*\)/g;

/** The same case, with web objects whose contents any runner can see. */
function withVisibleContents(code: string): string {
  return code.replace(WEB_OBJECT, (source) => `visible(${source}, ${JSON.stringify(source)})`);
}

export interface Disagreement {
  /**
   * A `false pass` passes here and fails in the original, and a `false failure` does the opposite. Two kinds are meant,
   * and in both the original agrees once it can see the contents of web objects. `contents` fails only here. `by Node`
   * passes here and compares requests or responses, on which Jest and Vitest give other verdicts on another Node.
   */
  kind: "false pass" | "false failure" | "contents" | "by Node" | "mock";
  code: string;
  theirs: string;
  ours: string;
}

/** A project of generated cases, with what came of each under the real runner. */
export class Comparison {
  private constructor(
    readonly folder: string,
    readonly peer: Peer,
    readonly cases: string[],
    readonly theirs: string[],
    readonly theirsByContents: Map<number, string>,
  ) {}

  /** `modules` is the node_modules folder that holds the peer. */
  static async start(folder: string, peer: Peer, modules: string, cases: string[]): Promise<Comparison> {
    const withWebObjects = [...cases.keys()].filter((at) => withVisibleContents(cases[at]) !== cases[at]);
    writeProject(folder, peer, modules);
    writeCases(folder, [...cases, ...withWebObjects.map((at) => withVisibleContents(cases[at]))]);
    const results = await resultsOf(folder, COMMANDS[peer]);
    writeCases(folder, cases);
    const byContents = new Map(withWebObjects.map((at, index) => [at, results[cases.length + index]]));
    return new Comparison(folder, peer, cases, results.slice(0, cases.length), byContents);
  }

  /** The cases that fail in the original on another Node too. */
  async failingOn(node: string): Promise<Set<string>> {
    const results = await resultsOf(this.folder, [node, ...COMMANDS[this.peer].slice(1)]);
    return new Set(this.cases.filter((_, at) => results[at] === "failed"));
  }

  /** Runs the cases with another command. The shortest come first. */
  async disagreements(command: string[], env = {}): Promise<Disagreement[]> {
    const { cases, theirs } = this;
    const ours = await resultsOf(this.folder, command, env);
    if (theirs.length !== cases.length || ours.length !== cases.length) {
      throw new Error(`Of ${cases.length} cases, the original ran ${theirs.length} and the runner ${ours.length}`);
    }
    const kindOf = (at: number): Disagreement["kind"] => {
      if (!/^(await )?expect/.test(cases[at])) return "mock";
      const agreesByContents = this.theirsByContents.get(at) === ours[at];
      if (ours[at] !== "passed") return agreesByContents ? "contents" : "false failure";
      const isByNode = this.peer !== "bun" && /new (Request|Response)\(/.test(cases[at]);
      return agreesByContents && isByNode ? "by Node" : "false pass";
    };
    return [...cases.keys()].filter((at) => theirs[at] !== ours[at])
      .map((at) => ({ kind: kindOf(at), code: cases[at], theirs: theirs[at], ours: ours[at] }))
      .sort((a, b) => a.code.length - b.code.length);
  }
}
