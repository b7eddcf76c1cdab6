/** Reads the arguments of scripts/bench, and runs the workloads. It runs on Bun. */

import { cpus } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { compare, printMeans } from "./measure.ts";
import { bunTest, otherPeers, prepare, runner, runnerOnDeno } from "./peers.ts";
import * as OF_CHECKOUTS from "./projects.ts";
import { WORKLOADS as GENERATED } from "./workloads.ts";

function refuse(message) {
  console.error(message);
  process.exit(4);
}

const options = { quick: { type: "boolean" }, runs: { type: "string", default: "11" }, checkouts: { type: "string" } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const runs = Number(values.runs);
const checkouts = values.checkouts && resolve(values.checkouts);
const all = { ...GENERATED, ...OF_CHECKOUTS };
if (!Number.isInteger(runs) || runs < 1) refuse(`--runs takes a whole number from 1, not "${values.runs}"`);
for (const name of positionals) {
  if (!Object.hasOwn(all, name)) refuse(`There is no workload "${name}"; they are ${Object.keys(all).join(", ")}`);
  if (name in OF_CHECKOUTS && !checkouts) refuse(`The workload "${name}" needs --checkouts=FOLDER`);
}

prepare();
const builds = values.quick ? [runner] : [runner, runnerOnDeno];
const peers = [bunTest, ...values.quick ? [] : otherPeers()];
console.log(`${navigator.hardwareConcurrency} cores of ${cpus()[0].model}; median time, ratio, CPU time, peak memory`);
for (const name of positionals.length > 0 ? positionals : Object.keys(checkouts ? all : GENERATED)) {
  const tables = [];
  for (const comparison of [all[name]({ builds, peers, checkouts })].flat()) {
    tables.push(await compare(comparison, runs));
  }
  if (tables.length > 1) printMeans(tables);
}
