/** Patches, held to what `git apply` makes of them. */

import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import fc from "fast-check";
import { assert, type Fixtures } from "runner";
import { createStyle } from "../../src/base/style.ts";
import { patchOf, readablePatchOf } from "../../src/coordinator/update/patch.ts";

const plain = createStyle(false);
const patch = (name: string, before?: string, after?: string) =>
  patchOf(
    name,
    before === undefined ? before : Buffer.from(before),
    after === undefined ? after : Buffer.from(after),
    plain,
    false,
  );

function apply(cwd: string, patches: string[]): void {
  execFileSync("git", ["-c", "core.autocrlf=false", "apply", "--whitespace=nowarn"], {
    cwd,
    input: patches.join("\n") + "\n",
  });
}

export function test_random_changes_apply({ tmpdir }: Fixtures) {
  const line = fc.constantFrom("a\n", "b\n", "c\r\n", "\n", "-- d\n", "++ e\n", "é\n", "\ufeff", "x\r", "last");
  const edit = fc.tuple(line, fc.oneof({ arbitrary: fc.constant(undefined), weight: 8 }, fc.constant(""), line));
  const files = fc.sample(fc.array(edit, { minLength: 1, maxLength: 40, size: "max" }), { seed: 7, numRuns: 100 })
    .map((edits, i) => ({
      name: ["plain", "two words", "é", 'a"b'][i % 4] + i,
      before: edits.map(([old]) => old).join(""),
      after: edits.map(([old, other]) => other ?? old).join(""),
    }))
    .filter(({ before, after }) => before !== after && after !== "");
  assert(files.length > 50);
  for (const { name, before } of files) tmpdir.write(name, before);
  apply(tmpdir.path, files.map(({ name, before, after }) => patch(name, before, after)));
  for (const { name, after } of files) assert.equal(tmpdir.read(name), after);
}

export function test_new_removed_and_utf16_files({ tmpdir }: Fixtures) {
  const wide = patchOf("w", Buffer.from("\ufeffold\n", "utf16le"), Buffer.from("\ufeffnew\n", "utf16le"), plain);
  assert(wide.includes("UTF-16") && wide.includes("\n# -old\n# +new"));
  tmpdir.write("gone", "a\n");
  apply(tmpdir.path, [patch("new", undefined, "a\n"), wide, patch("gone", "a\n")]);
  assert(tmpdir.read("new") === "a\n" && !existsSync(tmpdir.join("gone")));
}

export function test_a_patch_for_reading_holds_no_control_characters() {
  const [before, after] = [Buffer.from("a\r\n"), Buffer.from("\x1b[2J\x9b\r\n")];
  const readable = "--- a/f\n+++ b/f\n@@ -1,1 +1,1 @@\n-a\n+␛[2J\\u009b";
  assert.equal(readablePatchOf("f", before, after, plain), readable);
  assert.equal(patchOf("f", before, after, plain, true), readable);
  assert(patchOf("f", before, after, createStyle(true), false).includes("␛[2J"));
}
