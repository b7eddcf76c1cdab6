import fc from "fast-check";
import { assert } from "runner";
import { entriesOf } from "../../../src/model/entry.ts";
import { takeShard } from "../../../src/coordinator/select/shard.ts";

function moduleOf(file: string, names: string[], independent?: true) {
  const info = { file, kind: "Module", groups: [], items: names.map((name) => ({ name, independent })) };
  return entriesOf({ request: { file, isModule: true, named: false }, report: { info, duration: 0 }, worker: "w0" });
}

const spread = (entries) => entries.map((entry) => [entry]);
const letters = (n: number) => [..."abcdefghijklmnopqrstuvwxyz".slice(0, n)];

function split(units, count: number, timings?: Record<string, number>) {
  return Array.from({ length: count }, (_, at) => {
    const { entries } = takeShard(units, { index: at + 1, count }, timings && new Map(Object.entries(timings)));
    return [...entries].map(({ id }) => id).sort();
  });
}

export function test_every_unit_is_whole_in_one_shard_whatever_the_order() {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 9 })), fc.integer({ min: 1, max: 12 }), (sizes, count) => {
      const units = sizes.map((size, at) => moduleOf(`m${at}.ts`, letters(size)));
      const shards = split(units, count);
      assert.equal(shards.flat().sort(), units.flat().map(({ id }) => id).sort());
      assert(units.every((unit) => shards.some((ids) => unit.every(({ id }) => ids.includes(id)))));
      assert.equal(split(units.map((unit) => unit.toReversed()).reverse(), count), shards);
      const lengths = shards.map((ids) => ids.length);
      assert(Math.max(...lengths) - Math.min(...lengths) <= Math.max(0, ...sizes));
    }),
    { seed: 9 },
  );
}

export function test_machines_agree_on_random_parameters() {
  const drawn = fc.uniqueArray(fc.nat(5), { minLength: 3, maxLength: 3 });
  const rows = (values: number[]) => ["test_x[fixed]", ...values.map((value) => `test_x[${value}]`), "test_y"];
  const times = fc.option(fc.array(fc.nat(9), { minLength: 5, maxLength: 5 }));
  fc.assert(
    fc.property(fc.tuple(drawn, drawn, drawn), drawn, times, (loads, logged, times) => {
      const timings = times ? new Map(rows(logged).map((name, at) => [`a.ts::${name}`, times[at]])) : undefined;
      const parts = loads.map((values, at) =>
        takeShard(spread(moduleOf("a.ts", rows(values))), { index: at + 1, count: 3 }, timings)
      );
      const names = parts.flatMap(({ entries }) => [...entries].map(({ info }) => info.name.replace(/\d/, "?")));
      assert.equal(names.sort(), ["test_x[?]", "test_x[?]", "test_x[?]", "test_x[fixed]", "test_y"]);
      assert.equal(new Set(parts.map(({ info }) => info.digest)).size, 1);
    }),
    { seed: 9, numRuns: 500 },
  );
}

export function test_balances_modules_cases_and_rows_by_time() {
  const modules = letters(4).map((name) => moduleOf(`${name}.ts`, ["t"]));
  // A new test counts as the mean, which is 4.
  assert.equal(split(modules, 2, { "a.ts::t": 1, "b.ts::t": 10, "c.ts::t": 1 }), [
    ["b.ts::t"],
    ["a.ts::t", "c.ts::t", "d.ts::t"],
  ]);
  const cases = spread(moduleOf("a.test", ["c1", "c2", "c3"], true));
  assert.equal(split(cases, 2, { "a.test::c1": 1, "a.test::c2": 9 })[0], ["a.test::c2"]);
  const rows = spread(moduleOf("a.ts", ["t[z]", "t[y]", "t[x]"]));
  assert.equal(split(rows, 2, { "a.ts::t[x]": 9, "a.ts::t[y]": 1, "a.ts::t[z]": 1 })[0], ["a.ts::t[x]"]);
}

export function test_spreads_items_that_took_no_time() {
  const timings = Object.fromEntries(letters(4).map((name) => [`a.test::${name}`, 0]));
  assert.equal(split(spread(moduleOf("a.test", letters(4), true)), 2, timings).map((ids) => ids.length), [2, 2]);
}

export function test_the_digest_tells_other_selections_apart() {
  const units = spread(moduleOf("a.ts", letters(3)));
  const digestOf = (some) => takeShard(some, { index: 1, count: 2 }, undefined).info.digest;
  assert.equal(new Set([units, units.slice(1), units.slice(0, 2)].map(digestOf)).size, 3);
}
