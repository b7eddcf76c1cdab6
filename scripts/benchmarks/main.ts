/** Reads the arguments of scripts/bench, and runs the workloads. It runs on Bun. */

import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { compare } from "./measure.ts";
import { bunTest, otherPeers, prepare } from "./peers.ts";
import { WORKLOADS } from "./workloads.ts";

const options = { quick: { type: "boolean" }, runs: { type: "string", default: "11" } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const unknown = positionals.find((name) => !(name in WORKLOADS));
if (unknown) {
  console.error(`There is no workload "${unknown}"; they are ${Object.keys(WORKLOADS).join(", ")}`);
  process.exit(4);
}

prepare();
const peers = [bunTest, ...values.quick ? [] : otherPeers()];
console.log(`${navigator.hardwareConcurrency} cores of ${cpus()[0].model}; median time, ratio and peak memory`);
for (const name of positionals.length > 0 ? positionals : Object.keys(WORKLOADS)) {
  const [title, contenders, baseline] = WORKLOADS[name](peers);
  await compare(title, contenders, Number(values.runs), baseline);
}
