import { assert } from "runner";
import { renameSync, utimesSync, writeFileSync } from "node:fs";
import { stampOf } from "../../src/modules/source.ts";

const later = () => Date.now() + 60_000;

export function test_a_file_that_is_new_or_missing_has_no_stamp({ tmpdir }) {
  const path = tmpdir.join("a.ts");
  assert(stampOf(path, later()) === undefined);
  writeFileSync(path, "1");
  utimesSync(path, 1000, 1000);
  assert(stampOf(path, Date.now()) === undefined);
}

export function test_a_stamp_tells_a_file_from_another_of_the_same_size_and_date({ tmpdir }) {
  const [path, other] = [tmpdir.join("a.ts"), tmpdir.join("b.ts")];
  for (const each of [path, other]) {
    writeFileSync(each, "1");
    utimesSync(each, 1000, 1000);
  }
  const stamp = stampOf(path, later());
  assert(stamp !== undefined && stamp === stampOf(path, later()));
  renameSync(other, path);
  assert(stamp !== stampOf(path, later()));
}
