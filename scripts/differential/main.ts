/** The long comparison with the real Jest, Vitest and Bun. See scripts/compare-matchers. */

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { matcherCalls, type Peer } from "./matchers.ts";
import { mockSequences } from "./mocks.ts";
import { Random } from "./random.ts";
import { COMMANDS, Comparison } from "./run.ts";

const top = resolve(import.meta.dirname!, "../..");
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    calls: { type: "string", default: "100000" },
    sequences: { type: "string", default: "2000" },
    seed: { type: "string", default: "1" },
    show: { type: "string", default: "10" },
    contents: { type: "boolean" },
    node: { type: "string" },
    modules: { type: "string", default: join(top, "node_modules") },
  },
});

async function compare(peer: Peer, folder: string): Promise<void> {
  const random = new Random(Number(options.seed));
  const calls = matcherCalls(random, peer, Number(options.calls));
  // These go first, since `resetAllMocks` takes longer with each mock that the calls make.
  const cases = [...mockSequences(random, Number(options.sequences)), ...calls];
  const comparison = await Comparison.start(folder, peer, resolve(options.modules), cases);
  const passes = comparison.theirs.filter((result) => result === "passed").length;
  console.log(
    `${peer}: ${options.calls} matcher calls, of which ${passes} pass; ${options.sequences} sequences on mocks`,
  );
  const failingTwice = options.node && peer !== "bun" ? await comparison.failingOn(options.node) : new Set();
  for (const host of process.env.RUNNER_HOST?.split(" ") ?? ["bun", "deno"]) {
    const found = await comparison.disagreements([join(top, "scripts/runner"), "-q"], { RUNNER_HOST: host });
    for (const each of found) if (each.kind === "by Node" && failingTwice.has(each.code)) each.kind = "false pass";
    if (found.length === 0) console.log(`  on ${host}: no disagreement`);
    for (const [kind, ofKind] of Map.groupBy(found, ({ kind }) => kind)) {
      console.log(`  on ${host}: ${ofKind.length} of the kind "${kind}"`);
      if (kind === "false pass" || kind === "mock") process.exitCode = 1;
      if ((kind === "contents" || kind === "by Node") && !options.contents) continue;
      for (const { code, theirs, ours } of ofKind.slice(0, Number(options.show))) {
        const steps = code.replace(
          /try \{ (?:seen.push\(JSON.stringify\((.*?), shown.*?|(.*?); )\} catch .*?\}/g,
          "$1$2;",
        );
        console.log(
          kind === "mock"
            ? `    ${steps.replace(/^.*?let | return seen.*/g, "")}\n      ${peer}: ${theirs}; runner: ${ours}`
            : `    ${code}`,
        );
      }
    }
  }
}

const scratch = mkdtempSync(join(tmpdir(), "runner-matchers-"));
try {
  for (const peer of positionals.length > 0 ? positionals : Object.keys(COMMANDS)) {
    if (!(peer in COMMANDS)) {
      throw new Error(`There is no peer "${peer}"; they are ${Object.keys(COMMANDS).join(", ")}`);
    }
    await compare(peer as Peer, join(scratch, peer));
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
