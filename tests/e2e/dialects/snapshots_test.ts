/** Snapshots from the outside: what is read, what is written, and what is left alone. */

import { assert, mark } from "runner";
import { BY_NAME, POOLS } from "../../support/project.ts";

const VITEST = 'import { describe, expect, test } from "vitest";\n';
const SNAP = "__snapshots__/a.test.ts.snap";
const lines = (...rows: string[]) => rows.join("\n") + "\n";

export async function test_each_runner_gets_its_own_format({ project }) {
  const body = `describe("d", () => test("t", () => {
    expect({ a: "x\\ny", f: mock() }).toMatchSnapshot("hint");
    expect(() => { throw new TypeError("bad \`x\`"); }).toThrowErrorMatchingSnapshot();
    expect({ id: 7 }).toMatchSnapshot({ id: expect.any(Number) });
  }));`;
  project.write({
    "a.test.ts": `${VITEST}import { vi } from "vitest"; const mock = vi.fn;\n${body}`,
    "b.test.ts": `const mock = jest.fn;\n${body}`,
    "c.test.ts": `import { describe, expect, mock, test } from "bun:test";\n${body}`,
  });
  (await project.run()).expect(0, { passed: 3 });
  const withId = '`\n{\n  "id": Any<Number>,\n}\n`;';
  const withMock = '`\n{\n  "a": "x\ny",\n  "f": [MockFunction],\n}\n`;';
  assert.equal(project.read(SNAP).split("\n\n"), [
    "// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html",
    "exports[`d > t > hint 1`] = " + withMock,
    "exports[`d > t 1`] = `[TypeError: bad \\`x\\`]`;",
    "exports[`d > t 2`] = " + withId + "\n",
  ]);
  assert.equal(project.read("__snapshots__/b.test.ts.snap").split("\n\n").slice(1), [
    'exports[`d t 1`] = `"bad \\`x\\`"`;',
    "exports[`d t 2`] = " + withId,
    "exports[`d t: hint 1`] = " + withMock + "\n",
  ]);
  assert(
    project.read("__snapshots__/c.test.ts.snap").includes('`\n{\n  "a": \n"x\ny"\n,\n  "f": [class Mock],\n}\n`;'),
  );
  (await project.run()).expect(0, { passed: 3 });
}

export const test_an_update_keeps_all_else = mark.parametrize("pool", POOLS, BY_NAME)(async ({ project, pool }) => {
  const stored = (a: string, more = "") =>
    lines(
      "// kept",
      "",
      `exports[\`a 1\`] = \`${a}\`;`,
      "",
      `${more}exports[\`c 1\`] = \`0\`;`,
      "",
      'exports["gone 1"] = `0`;',
    )
      .replaceAll("\n", "\r\n");
  const tests = ["a", "b", "c"].map((name) => `test("${name}", () => expect([1]).toMatchSnapshot());`);
  project.write({ "a.test.ts": VITEST + tests.join("\n"), [SNAP]: stored("0") });
  (await project.run(...pool, "-u", "a.test.ts::a", "a.test.ts::b")).expect(0, { updated: 1, passed: 1 });
  assert.equal(project.read(SNAP), stored("\n[\n  1,\n]\n", "exports[`b 1`] = `\n[\n  1,\n]\n`;\n\n"));
  (await project.run(...pool)).expect(1, { passed: 2, failed: 1 }).has('Snapshot "c 1" does not match; -u updates it');
});

export async function test_old_files_of_jest_still_match({ project }) {
  project.write({
    "a.test.ts": `test("t", () => expect({ a: ['"'] }).toMatchSnapshot());`,
    [SNAP]: 'exports[`t 1`] = `\nObject {\n  "a": Array [\n    "\\\\"",\n  ],\n}\n`;\n',
  });
  (await project.run()).expect(0, { passed: 1 });
}

export async function test_a_test_that_runs_again_keeps_its_numbers({ project }) {
  const same = (n: number) => `test("t", () => expect(${n}).toMatchSnapshot());\n`;
  project.write({ "a.test.ts": VITEST + same(1) + same(2) });
  (await project.run("--repeat=3")).expect(0, { passed: 2 });
  assert.equal(project.read(SNAP).match(/^exports.*/gm), ["exports[`t 1`] = `1`;", "exports[`t 2`] = `2`;"]);
}

export const test_inline_snapshots = mark.parametrize("mocks", ["", 'jest.mock("node:os");'])(
  async ({ project, mocks }) => {
    const source = (first: string, second: string, third: string, fourth: string) =>
      lines(
        `interface Shifts { lines: true } ${mocks}`,
        'test("é", async () => {',
        `\texpect("\`$\{a}").toMatchInlineSnapshot(${first}); expect(2).toMatchInlineSnapshot(${second});`,
        "\tawait expect(Promise.resolve({ id: 1 }))",
        `\t\t.resolves.toMatchInlineSnapshot({ id: expect.any(Number) }${third});`,
        "});",
        `test("last", () => expect(4).toMatchInlineSnapshot(${fourth}));`,
      ).replaceAll("\n", "\r\n");
    project.write({ "a.test.ts": source("", "'old'", "", "") });
    (await project.run("-u")).expect(0, { updated: 1, passed: 1 });
    const withId = ', `\n\t\t\t{\n\t\t\t  "id": Any<Number>,\n\t\t\t}\n\t\t`';
    assert.equal(project.read("a.test.ts"), source('`"\\`\\${a}"`', "`2`", withId, "`4`"));
    (await project.run()).expect(0, { passed: 2 });
  },
);

export async function test_what_cannot_be_written_fails({ project }) {
  const source = VITEST + lines(
    'test("loop", () => { for (const n of [1, 2]) expect(n).toMatchInlineSnapshot(`0`); });',
    'test("variable", () => { const old = "0"; expect(1).toMatchInlineSnapshot(old); });',
    'test("not", () => expect(1).not.toMatchSnapshot());',
    'test("properties", () => expect({ id: "" }).toMatchSnapshot({ id: expect.any(Number) }));',
  );
  project.write({ "a.test.ts": source });
  (await project.run("-u")).expect(1, { failed: 4 }).has("with different values", "not a plain string", "with .not");
  assert.equal(project.read("a.test.ts"), source);
}

export async function test_whole_files_and_plain_functions({ project }) {
  project.write({
    "test_a.ts": `
      import { expect } from "runner";
      export async function test_page() {
        expect(1).toMatchSnapshot();
        await expect("<p>\\n").toMatchFileSnapshot("out/page.html");
      }
    `,
  });
  (await project.run()).expect(0, { passed: 1 });
  assert.equal(project.read("out/page.html"), "<p>\n");
  assert(project.read("__snapshots__/test_a.ts.snap").includes("exports[`test_page 1`] = `1`;"));
  project.write({ "out/page.html": "old\r\n" });
  (await project.run("--update-data=diff")).expect(1, { failed: 1 }).has("+<p>");
  (await project.run("-u")).expect(0, { updated: 1 });
  assert.equal(project.read("out/page.html"), "<p>\r\n");
}
