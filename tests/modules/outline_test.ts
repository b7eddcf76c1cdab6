import { assert } from "runner";
import { outlineOf } from "../../src/modules/transform/compile.ts";
import { parseSource } from "../../src/modules/parse.ts";

function outline(...lines: string[]) {
  const source = lines.join("\n");
  return outlineOf(parseSource(source, "ts"));
}

export function test_exports_come_in_source_order_with_the_lines_of_their_declarations() {
  const { exports } = outline(
    "export { late as test_late, type Shape };",
    "export function test_z(): void;",
    "export function test_z() {}",
    "export const { a, b: [c] } = pair(), d = 1;",
    "export { test_other } from './other.ts';",
    "function late() {}",
    "export interface Shape {}",
    "export default class {}",
  );
  assert.equal(exports.map(({ name, line }) => `${name}:${line}`), [
    "test_z:3",
    "a:4",
    "c:4",
    "d:4",
    "test_other:5",
    "test_late:6",
    "default:8",
  ]);
}

export function test_commonjs_exports_count() {
  const { exports, unexported } = outline(
    "function test_a() {}",
    "exports.test_b = () => {};",
    "module.exports = { test_a, test_c() {} };",
  );
  assert.equal(exports, [{ name: "test_a", line: 1 }, { name: "test_b", line: 2 }, { name: "test_c", line: 3 }]);
  assert.equal(unexported, []);
}

export function test_classes_list_their_methods_and_comments() {
  const { classes, exports } = outline(
    "/**\n * An answer.\n *\n * More.\n */",
    "export const answer = fixture(() => 42);",
    "@mark.slow export class TestA {",
    "  /** A folder. */",
    "  @fixture() home() {}",
    "  'test with spaces'(@inject a) {}",
    "}",
  );
  assert.equal(exports[0], { name: "answer", line: 6, doc: "An answer.\n\nMore." });
  const methods = [{ name: "home", line: 9, doc: "A folder." }, { name: "test with spaces", line: 10 }];
  assert.equal(classes, [{ name: "TestA", line: 7, methods }]);
}

export function test_only_what_could_be_a_test_counts_as_forgotten() {
  const { unexported } = outline(
    "function test_a() {}",
    "const testB = () => {}, testData = load(), testimony = () => {};",
    "const test_c = mark.skip('later')(() => {});",
    "class TestD {}",
    "function test_e() {}",
    "export { test_e };",
    "class TestBase {}",
    "function testServer() {}",
    "export class TestF extends TestBase { server = testServer(); }",
  );
  assert.equal(unexported.map(({ name }) => name), ["test_a", "testB", "test_c", "TestD"]);
}

export function test_references_leave_out_types_comments_and_strings() {
  const { references } = outline(
    "import type { A } from 'a';",
    "import 'b'; // import 'not this'",
    'export * from "c";',
    "const text = `import x from 'nor this'`, d = { ...require('d') };",
    "type E = typeof import('e');",
    "await import('f'); Array.from('g');",
  );
  assert.equal(references.map(({ specifier, line }) => `${specifier}:${line}`), ["b:2", "c:3", "d:4", "f:6"]);
}

export function test_globals_are_those_that_are_called_and_not_declared() {
  const { globals, titles } = outline(
    "import { test } from './support.ts'; // vi.mock('a')",
    "describe('outer', function () {",
    "  this.timeout(5);",
    "  test(`inner`, () => 'jest.fn()');",
    "});",
  );
  assert.equal(globals, ["describe", "this.timeout"]);
  assert.equal(titles, [["outer", 2, 5], ["inner", 4, 4]]);
}

export function test_only_a_comment_asks_for_an_environment() {
  assert.equal(outline("const text = `\n// @vitest-environment jsdom`;").environment, undefined);
  assert.equal(
    outline("/**", " * @jest-environment jsdom", ' * @jest-environment-options {"url": "u"}', " */").environment,
    { name: "jsdom", options: '{"url": "u"}', isForJest: true, line: 2 },
  );
}
