import { assert, type Fixtures } from "runner";
import { readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Cache, prune } from "../../src/modules/cache.ts";

const entriesOf = (folder: string) => readdirSync(folder).filter((name) => name !== "pruned");

export function test_an_entry_serves_only_the_same_inputs_and_build({ tmpdir }: Fixtures) {
  const get = (build: string, inputs: string, value: number) =>
    new Cache(tmpdir.path, build).get("a", inputs, () => value);
  assert.equal([get("1", "x", 1), get("1", "x", 2), get("1", "y", 3), get("2", "y", 4)], [1, 1, 3, 4]);
  assert(entriesOf(tmpdir.join(".runner", "cache")).length === 1);
}

export function test_an_entry_that_is_cut_short_or_changed_anywhere_is_made_again({ tmpdir }: Fixtures) {
  const cache = new Cache(tmpdir.path, "1");
  cache.get("a", "x", () => 1234);
  const folder = tmpdir.join(".runner", "cache");
  const path = join(folder, entriesOf(folder)[0]);
  const whole = readFileSync(path, "utf8");
  for (let at = 0; at < whole.length; at++) {
    for (
      const damaged of [whole.slice(0, at), whole.slice(0, at) + (whole[at] === "7" ? "8" : "7") + whole.slice(at + 1)]
    ) {
      writeFileSync(path, damaged);
      assert(cache.get("a", "x", () => 1234) === 1234);
    }
  }
}

export function test_a_cache_that_cannot_be_written_changes_nothing({ tmpdir }: Fixtures) {
  tmpdir.write(".runner", "a file in the way");
  const cache = new Cache(tmpdir.path, "1");
  assert.equal([cache.get("a", "x", () => 1), cache.get("a", "x", () => 2)], [1, 2]);
}

export function test_old_entries_are_removed_once_a_day({ tmpdir }: Fixtures) {
  const makeOld = (name: string) => {
    tmpdir.write(name, "");
    utimesSync(tmpdir.join(name), 1000, 1000);
  };
  makeOld("old");
  tmpdir.write("new", "");
  prune(tmpdir.path, Date.now());
  makeOld("later");
  prune(tmpdir.path, Date.now());
  assert.equal(entriesOf(tmpdir.path).sort(), ["later", "new"]);
}
