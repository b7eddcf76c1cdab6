import fc from "fast-check";
import { assert } from "runner";
import { shuffle } from "../../src/coordinator/select/shuffle.ts";

const entries = ["a/x.ts", "a/y.ts", "b.ts"].flatMap((file) =>
  ["one", "two", "K::three", "K::four"].map((name) => ({ id: `${file}::${name}`, source: { request: { file } } }))
);

export function test_keeps_every_scope_in_one_piece_and_the_order_of_a_part() {
  fc.assert(
    fc.property(fc.nat(), fc.subarray(entries), (seed, part) => {
      const ids = shuffle(entries, seed).map(({ id }) => id);
      for (const scope of ["a/", "a/x.ts", "b.ts::K"]) {
        assert(/^0*1+0*$/.test(ids.map((id) => Number(id.startsWith(scope))).join("")));
      }
      assert.equal(shuffle(part, seed).map(({ id }) => id), ids.filter((id) => part.some((entry) => entry.id === id)));
    }),
    { seed: 1 },
  );
}

export function test_seeds_give_many_orders() {
  assert(new Set(Array.from({ length: 50 }, (_, seed) => shuffle(entries, seed).map(({ id }) => id).join())).size > 40);
}
