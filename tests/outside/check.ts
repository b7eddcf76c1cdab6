/** Run by `deno test`, so that a broken runner cannot pass itself. */

import { equal, match } from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const CASES = [["", 0, /^1 passed in/m], ["throw new Error();", 1, /^1 failed in/m]];

for (const host of ["bun", "deno"]) {
  for (const [body, status, totals] of CASES) {
    Deno.test(`on ${host}, a test that ${body ? "fails" : "passes"} gives status ${status}`, () => {
      const cwd = mkdtempSync(join(tmpdir(), "runner-check-"));
      try {
        writeFileSync(join(cwd, "test_a.ts"), `export function test_a() { ${body} }`);
        const env = { ...process.env, RUNNER_HOST: host, FORCE_COLOR: "0", GITHUB_ACTIONS: "" };
        const run = spawnSync(join(import.meta.dirname, "../bin/runner"), { cwd, env, encoding: "utf8" });
        equal(run.status, status, run.stdout + run.stderr);
        match(run.stdout, totals);
      } finally {
        rmSync(cwd, { recursive: true });
      }
    });
  }
}
