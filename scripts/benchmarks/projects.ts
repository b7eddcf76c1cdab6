/** The workloads that run public projects, from a folder of checkouts whose dependencies are installed. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { withEmptyCache } from "./measure.ts";
import { bunTestInParallel, installedNode, runner } from "./peers.ts";

/** By the names of their folders, with the paths to run. `bun test` can run these as they are. */
const WITHOUT_SET_UP = {
  "ufo": [],
  "class-validator": [],
  "ts-pattern": [],
  "es-toolkit": ["src/array", "src/math"],
};

const VITEST = { args: ["node_modules/vitest/vitest.mjs", "run"], passed: /Tests\s+(\d+) passed/ };
const JEST = { args: ["node_modules/jest/bin/jest.js"], passed: /Tests:.* (\d+) passed/ };

/** These need their configuration. Each has the call of its own runner. */
const WITH_SET_UP = {
  "zustand": VITEST,
  "react-hook-form": { ...JEST, args: [...JEST.args, "--config", "scripts/jest/jest.config.js"] },
  // One test expects the text of an error of V8.
  "test-utils": { ...VITEST, mayFail: 1 },
};

/** A mean of only some of the projects would pass for that of all, so each has to be there. */
function checkout(folder, name) {
  const cwd = join(folder, name);
  if (existsSync(join(cwd, "package.json"))) return cwd;
  console.error(`There is no checkout of ${name} in "${folder}"; docs/performance.md lists the projects`);
  process.exit(4);
}

export function projects({ checkouts }) {
  return Object.entries(WITHOUT_SET_UP).map(([title, paths]) => {
    const cwd = checkout(checkouts, title);
    const [ours, theirs] = [runner, bunTestInParallel].map((peer) => (
      { ...peer, cwd, command: [...peer.command, ...paths] }
    ));
    return { title, contenders: [withEmptyCache(ours), ours, theirs], baseline: theirs.name };
  });
}

export function configured({ checkouts }) {
  return Object.entries(WITH_SET_UP).map(([title, { args, passed, mayFail }]) => {
    const cwd = checkout(checkouts, title);
    const own = { name: "its own runner", cwd, command: [installedNode(), ...args], passed, mayFail };
    return { title, contenders: [{ ...runner, cwd, mayFail }, own], baseline: own.name };
  });
}
