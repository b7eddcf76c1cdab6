import { assert } from "runner";
import { Locator } from "../../src/dialects/suites/locate.ts";
import { parseSource } from "../../src/modules/parse.ts";
import { outlineOf } from "../../src/modules/transform/compile.ts";

const SOURCE = `describe("a", () => {
  it("works", check);
});
describe("b", () => {
  describe("inner", () => {
    it("works", check);
  });
  it("works", check);
});
describe("c", writtenElsewhere);`;

/** The file is in no stack, so only the outline can give a line. */
function lineIn(title: string, line: number, reportFiles = {}) {
  const outline = outlineOf(parseSource(SOURCE, "ts"));
  const locator = new Locator({ realPath: "/a.test.ts", outline, context: { settings: { targets: [], reportFiles } } });
  return locator.find("works", () => {}, { title, line }).line;
}

export function test_a_repeated_title_has_the_line_inside_its_suite() {
  assert.equal([lineIn("a", 1), lineIn("inner", 5)], [2, 6]);
}

export function test_the_stack_decides_where_a_suite_holds_the_title_twice_or_not_at_all() {
  assert.equal([lineIn("b", 4), lineIn("c", 10)], [undefined, undefined]);
}

export function test_the_stack_decides_for_a_report_file() {
  assert.equal(lineIn("a", 1, { junit: "out.xml" }), undefined);
}
