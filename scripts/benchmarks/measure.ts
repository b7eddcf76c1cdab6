/** Runs contenders in turn, checks that each passed all its tests, and prints their medians. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { home } from "./peers.ts";

const env = {
  ...process.env,
  NO_COLOR: "1",
  CI: undefined,
  GITHUB_ACTIONS: undefined,
  PYTEST_DISABLE_PLUGIN_AUTOLOAD: "1",
};
/** A contender that has used this many milliseconds sits the further rounds out, once it has had three. */
const BUDGET = 20_000;
/** A run that takes this many milliseconds is ended, and its contender is out. */
const LIMIT = 120_000;

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** A contender is `{ name, command, cwd, passed, total, before? }`, or has a `measure` of its own. */
function once({ name, command, cwd, passed, total, before }) {
  before?.();
  const log = join(home, "output");
  Bun.spawnSync(["sh", "-c", ': > "$0"', log]);
  const output = Bun.file(log);
  const start = performance.now();
  const options = { cwd, env, stdout: output, stderr: output, timeout: LIMIT };
  const { exitCode, resourceUsage } = Bun.spawnSync(command, options);
  const time = performance.now() - start;
  if (time >= LIMIT) return { time: Infinity, memory: 0 };
  const text = readFileSync(log, "utf8");
  if (exitCode !== 0 || Number(passed.exec(text)?.[1]) !== total) {
    throw new Error(`${name} did not pass ${total} tests:\n${text.slice(-2000)}`);
  }
  return { time, memory: resourceUsage.maxRSS / 2 ** 20 };
}

/** The first round warms the caches and does not count. Of several contenders with one name, the fastest stands. */
export async function compare(title, contenders, runs, baseline) {
  const samples = contenders.map(() => []);
  for (let round = 0; round <= runs; round++) {
    for (const [index, contender] of contenders.entries()) {
      if (samples[index].at(-1)?.time === Infinity) continue;
      if (round > 3 && samples[index].reduce((sum, { time }) => sum + time, 0) > BUDGET) continue;
      const sample = await (contender.measure ?? once)(contender);
      if (round > 0 || sample.time === Infinity) samples[index].push(sample);
    }
  }
  const best = new Map();
  contenders.forEach(({ name }, index) => {
    const row = {
      time: median(samples[index].map(({ time }) => time)),
      memory: Math.max(...samples[index].map(({ memory }) => memory)),
    };
    if (!(best.get(name)?.time < row.time)) best.set(name, row);
  });
  console.log(`\n${title}`);
  for (const [name, { time, memory }] of best) {
    if (time === Infinity) {
      console.log(`  ${name.padEnd(36)} over ${LIMIT / 1000} s`);
      continue;
    }
    const ratio = `${(time / best.get(baseline).time).toFixed(2)}x`;
    console.log(
      `  ${name.padEnd(36)}${time.toFixed(1).padStart(9)} ms${ratio.padStart(10)}${
        memory ? `${memory.toFixed(0).padStart(7)} MB` : ""
      }`,
    );
  }
}
