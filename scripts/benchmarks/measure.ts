/** Runs contenders in turn, checks that each passed its tests, and prints their medians. */

import { readFileSync, rmSync } from "node:fs";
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

const EMPTY_CACHE = ", empty cache";

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The same contender on its first run in a project. */
export function withEmptyCache(contender) {
  const before = () => rmSync(join(contender.cwd, ".runner"), { recursive: true, force: true });
  return { ...contender, name: contender.name + EMPTY_CACHE, before };
}

/** A contender is `{ name, command, cwd, passed, total?, mayFail?, before? }`, or has a `measure` of its own. */
function once({ name, command, cwd, passed, total, mayFail = 0, before }) {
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
  const failed = exitCode === 0 ? 0 : Number([...text.matchAll(/(\d+) failed/g)].at(-1)?.[1]);
  const count = Number(passed.exec(text)?.[1]) + failed;
  if ((exitCode !== 0 && !(failed > 0 && failed <= mayFail)) || count !== (total ?? count)) {
    throw new Error(`${name} did not pass ${total ?? "its"} tests in ${cwd}:\n${text.slice(-2000)}`);
  }
  return { time, count, cpu: Number(resourceUsage.cpuTime.total) / 1000, memory: resourceUsage.maxRSS / 2 ** 20 };
}

/**
 * The first round warms the caches and does not count. Of several contenders with one name, the fastest stands.
 * Those that have no `total` must all run as many tests as the first. Gives the figures by name.
 */
export async function compare({ title, contenders, baseline }, runs) {
  let total;
  const samples = contenders.map(() => []);
  for (let round = 0; round <= runs; round++) {
    for (const [index, contender] of contenders.entries()) {
      if (samples[index].at(-1)?.time === Infinity) continue;
      if (round > 3 && samples[index].reduce((sum, { time }) => sum + time, 0) > BUDGET) continue;
      const sample = await (contender.measure ?? once)({ total, ...contender });
      if (contender.total === undefined) total ??= sample.count;
      if (round > 0 || sample.time === Infinity) samples[index].push(sample);
    }
  }
  const best = new Map();
  contenders.forEach(({ name }, index) => {
    const all = (key) => samples[index].map((sample) => sample[key] ?? 0);
    const row = { time: median(all("time")), cpu: median(all("cpu")), memory: Math.max(...all("memory")) };
    if (!(best.get(name)?.time < row.time)) best.set(name, row);
  });
  console.log(`\n${title}${total === undefined ? "" : `, ${total} tests`}`);
  for (const [name, row] of best) {
    // A first run is compared with the same contender's later ones.
    row.ratio = row.time / best.get(name.endsWith(EMPTY_CACHE) ? name.replace(EMPTY_CACHE, "") : baseline).time;
    console.log(`  ${name.padEnd(36)}${describe(row)}`);
  }
  return best;
}

function describe({ time, ratio, cpu, memory }) {
  if (time === Infinity) return ` over ${LIMIT / 1000} s`;
  const usage = memory ? [`${cpu.toFixed(0)} ms`, `${memory.toFixed(0)} MB`] : [];
  return [`${time.toFixed(1)} ms`, `${ratio.toFixed(2)}x`, ...usage].map((cell) => cell.padStart(12)).join("");
}

/** Takes what `compare` gave for several workloads with the same contenders. */
export function printMeans(tables) {
  console.log(`\nGeometric mean of these ${tables.length}`);
  for (const name of tables[0].keys()) {
    const mean = tables.reduce((product, table) => product * table.get(name).ratio, 1) ** (1 / tables.length);
    console.log(`  ${name.padEnd(36)}${`${mean.toFixed(2)}x`.padStart(24)}`);
  }
}
