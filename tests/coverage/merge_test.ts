import { assert } from "runner";
import { resolve } from "node:path";
import { sumParts } from "../../src/coverage/merge.ts";
import type { FilePart } from "../../src/coverage/mod.ts";

export function test_parts_add_up_in_any_order() {
  const places = { statementMap: {}, fnMap: {}, branchMap: {} };
  const part = (n: number): FilePart => ({ file: "a.ts", hash: "1", s: { 0: n }, f: { 0: 1 }, b: { 0: [n, 0] } });
  const parts = [part(1), { ...part(2), places }, part(4), { ...part(8), hash: "its places never came" }];
  const sum = { ...places, path: resolve("/p", "a.ts"), s: { 0: 7 }, f: { 0: 3 }, b: { 0: [7, 0] } };
  assert.equal(sumParts("/p", parts), [sum]);
  assert.equal(sumParts("/p", parts.reverse()), [sum]);
}
