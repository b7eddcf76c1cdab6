/** Reading stacks, and finding the function around a line. */

import { assert, mark } from "runner";
import { withoutRewrite } from "../../src/worker/failures/foreign.ts";
import { excerptOf } from "../../src/worker/failures/source.ts";
import { parseStack } from "../../src/base/stack.ts";

export function test_frames_of_both_hosts() {
  const stack = [
    "Error: no",
    "    at async Stack.pop (file:///a%20b/x.ts:1:2)",
    "    at /old (2)/x.ts:3:4",
    "    at f (C:\\old (2)\\x.ts:5:6)",
    "    at q (eval at g (file:///x.ts:7:8), <anonymous>:1:2)",
  ];
  assert.equal(parseStack(stack.join("\n"), "no").map(({ name, file, line }) => [name, file, line]), [
    ["Stack.pop", "file:///a%20b/x.ts", 1],
    [undefined, "/old (2)/x.ts", 3],
    ["f", "C:\\old (2)\\x.ts", 5],
    ["q", "eval at g (file:///x.ts:7:8), <anonymous>:1:2", undefined],
  ]);
}

const SOURCE = `export const test_a = mark.slow(() => {
  const text = \`
at the margin
\`;
  rows.forEach((row) => {
    check(row);
  });
  const ids = rows.map((row) => row.id);
});
describe("outer", () => {
  it("has a title", async () => {
    if (ready) {
      go();
    } else {
      stop();
    }
  });
});
class A {
  async test_b({ db }: Use): Promise<void> {
    db.close();
  }
}`.split("\n");

export const test_the_function_around_a_line = mark.parametrize([
  { line: 5, column: 7, start: 1, name: "test_a" },
  { line: 6, column: 7, start: 1, name: undefined },
  { line: 8, column: 20, start: 1, name: "test_a" },
  { line: 8, column: 37, start: 1, name: undefined },
  { line: 15, column: 7, start: 11, name: "has a title" },
  { line: 21, column: 7, start: 20, name: "test_b" },
])(({ line, column, start, name }) => {
  assert.equal(excerptOf(SOURCE, line, column), { lines: SOURCE.slice(start - 1, line), name });
});

export function test_code_quoted_by_the_host_loses_the_rewrite() {
  const quoted = `evaluating '$assert.r.v(0, 9, f($assert.r.v(2, 3, a), ")", 1), 8).b'`;
  assert.equal(withoutRewrite(quoted), `evaluating 'f(a, ")", 1).b'`);
}

export function test_a_column_inside_a_name_does_not_cut_the_name() {
  assert.equal(excerptOf(["export const test_whole = make();"], 1, 14).name, "test_whole");
}
