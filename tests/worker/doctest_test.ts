import { assert } from "runner";
import { examplesInComments, examplesInMarkdown } from "../../src/worker/collect/doctest/blocks.ts";

const F = "```";

export function test_markdown_fences_of_every_shape() {
  const text = [
    "# Use it",
    `${F}ts title="ignore this"`,
    "# not a heading",
    F,
    `${F}\`md`,
    `${F}ts`,
    "quoted()",
    F,
    `${F}\``,
    "## More",
    `1. ${F}js`,
    "   listed(",
    "     1)",
    `   ${F}`,
    "> ~~~TypeScript",
    "> a",
    ">",
    "> ~~~",
    `${F}ts ignore`,
    F,
    `${F}ts file=a.ts`,
    F,
    `${F}ts${F} is inline`,
    `${F}json`,
    F,
  ].join("\r\n");
  assert.equal(examplesInMarkdown(text), [
    { subject: "Use it", line: 2, ending: "ts", code: "# not a heading" },
    { subject: "More", line: 11, ending: "js", code: "listed(\n  1)" },
    { subject: "More", line: 15, ending: "ts", code: "a\n" },
  ]);
}

export function test_only_doc_comments_hold_examples() {
  const source = [
    `const text = "/** ${F}ts */", pattern = /[/**]/;`,
    `/* ${F}ts\nplain()\n${F} */`,
    "class A {",
    "  /**",
    `   * @example ${F}ts`,
    "   * 2",
    "   *   * 3",
    `   * ${F} */`,
    "  @cached() static async *rows() {}",
    "}",
  ].join("\n");
  assert.equal(examplesInComments(source, false), [{ subject: "rows", line: 7, ending: "ts", code: "2\n  * 3" }]);
}
