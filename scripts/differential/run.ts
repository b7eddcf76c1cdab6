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

/** `modules` is the node_modules folder that holds the peer. */
export function writeProject(folder: string, peer: Peer, modules: string, cases: string[]): void {
  mkdirSync(folder, { recursive: true });
  symlinkSync(modules, join(folder, "node_modules"), "junction");
  const prelude = `"use strict";${PRELUDE}${MATCHER_PRELUDE}${MOCK_PRELUDE}`;
  writeFileSync(join(folder, "package.json"), "{}");
  writeFileSync(join(folder, "cases.json"), JSON.stringify({ prelude, cases }));
  writeFileSync(join(folder, "cases.test.js"), HEADS[peer] + BODY);
}

let runs = 0;

/** For each case `passed`, `failed`, or the text that it returned. */
export async function resultsOf(folder: string, [program, ...args]: string[], env = {}): Promise<string[]> {
  const RESULTS = join(folder, `results-${runs++}.txt`);
  const options = { cwd: folder, env: { ...process.env, ...env, RESULTS }, maxBuffer: Infinity };
  await promisify(execFile)(program, args, options).catch((error) => {
    throw new Error(`${program} failed in ${folder}:\n${`${error.stdout}${error.stderr}`.slice(-2000)}`);
  });
  return readFileSync(RESULTS, "utf8").split("\n").slice(0, -1);
}

export interface Disagreement {
  /**
   * A `false pass` passes here and fails in the original, and a `false failure` does the opposite. `contents` is either,
   * where the runner compares the contents of web objects that the original cannot see or does not look at.
   */
  kind: "false pass" | "false failure" | "contents" | "mock";
  code: string;
  theirs: string;
  ours: string;
}

const WEB_OBJECT = /new (Request|Response|Blob|Event|AbortController)\b|AbortSignal/g;

function kindOf(code: string, ours: string): Disagreement["kind"] {
  if (!/^(await )?expect/.test(code)) return "mock";
  // Comparing contents can only tell more objects apart, so it explains a pass only after an odd number of negations.
  const negations = code.match(/\.not\./g)?.length ?? 0;
  const isStricter = ours === "failed" || negations > 0;
  if (isStricter && (code.match(WEB_OBJECT)?.length ?? 0) >= 2) return "contents";
  return ours === "passed" ? "false pass" : "false failure";
}

/** The shortest come first. */
export function disagreements(cases: string[], theirs: string[], ours: string[]): Disagreement[] {
  if (theirs.length !== cases.length || ours.length !== cases.length) {
    throw new Error(`Of ${cases.length} cases, the original ran ${theirs.length} and the runner ${ours.length}`);
  }
  return cases
    .flatMap((code, i) =>
      theirs[i] === ours[i] ? [] : { kind: kindOf(code, ours[i]), code, theirs: theirs[i], ours: ours[i] }
    )
    .sort((a, b) => a.code.length - b.code.length);
}
