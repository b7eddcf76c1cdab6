import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { assert } from "runner";
import { onOneHost } from "../ship/support.ts";

export const marks = [onOneHost];

/** One call checks both files, since most of its time goes to the source that they share. */
export function test_right_uses_are_accepted_and_each_wrong_one_is_rejected({ config: { root } }) {
  const [accepted, rejected] = ["fixtures/types/accepted.ts", "fixtures/types/rejected.ts"];
  const wrong = readFileSync(join(root, rejected), "utf8").split("\n").flatMap((line, at) =>
    line.endsWith("// wrong") ? `rejected.ts:${at + 1}` : []
  );
  assert(wrong.length > 0);
  const options = { cwd: root, encoding: "utf8", env: { ...process.env, NO_COLOR: "1" } };
  const { stderr } = spawnSync("deno", ["check", accepted, rejected], options);
  const places = [...stderr.matchAll(/^ {4}at file:.*\/([^/]+:\d+):\d+$/gm)].map(([, place]) => place);
  assert.equal([...new Set(places)], wrong, stderr);
}
