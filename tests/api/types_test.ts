import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { assert } from "runner";
import { onOneHost } from "../ship/support.ts";

export const marks = [onOneHost];

function check(root, file) {
  const { status, stderr } = spawnSync("deno", ["check", file], {
    cwd: root,
    encoding: "utf8",
    env: { ...process.env, NO_COLOR: "1" },
  });
  return {
    status,
    stderr,
    lines: [...stderr.matchAll(/^ {4}at .*\/rejected\.ts:(\d+)/gm)].map(([, line]) => Number(line)),
  };
}

export function test_right_uses_are_accepted({ config }) {
  const { status, stderr } = check(config.root, "fixtures/types/accepted.ts");
  assert(status === 0, stderr);
}

export function test_each_wrong_use_is_rejected({ config }) {
  const file = "fixtures/types/rejected.ts";
  const wrong = readFileSync(join(config.root, file), "utf8").split("\n").flatMap((line, at) =>
    line.endsWith("// wrong") ? [at + 1] : []
  );
  assert(wrong.length > 0);
  assert.equal([...new Set(check(config.root, file).lines)], wrong);
}
