/** Records which functions a plain run uses. Bun lays their bytecode side by side, so the binary starts sooner. */

import { execFileSync } from "node:child_process";
import { mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const SAMPLE_PROJECT = {
  "package.json": '{ "type": "module", "scripts": { "test": "vitest run" } }',
  "vitest.config.ts": "export default { test: { globals: true } };",
  ".gitignore": "node_modules\n",
  "sum.ts": "export const sum = (a: number, b: number) => a + b;",
  "test_own.ts": `import { assert } from "runner";
    import { sum } from "./sum.ts";
    export function test_sum() { assert(sum(1, 2) === 3); }`,
  "calls.test.ts": `import { beforeEach, describe, expect, it, vi } from "vitest";
    import { sum } from "./sum.ts";
    describe("sum", () => {
      beforeEach(() => void vi.fn()());
      it.each([1, 2])("adds %i", (n) => expect([sum(n, 0)]).toStrictEqual([n]));
      it("does not throw", async () => expect(() => sum(1, 2)).not.toThrow());
    });`,
};

/** Runs `binary` on a small project, and writes the order to `file`. */
export function recordOrder(binary: string, file: string): void {
  const cwd = mkdtempSync(join(tmpdir(), "runner-order-"));
  const draft = `${file}.${process.pid}`;
  try {
    for (const [name, text] of Object.entries(SAMPLE_PROJECT)) writeFileSync(join(cwd, name), text);
    execFileSync(binary, { cwd, env: { ...process.env, RUNNER_ADDOPTS: "", BUN_BYTECODE_ORDER_OUT: draft } });
    renameSync(draft, file);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
