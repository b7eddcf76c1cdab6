/** Suites: what `runCase` is given, and that nothing passes unchecked. */

import { assert } from "runner";

const suite = (members: string, more = "") =>
  `import { assert, DataSuite, fixture, mark } from "runner";\nimport { log } from "./helpers.ts";\n${more}\n` +
  `export class S extends DataSuite {\n${members}\n}\n`;

export async function test_what_a_case_holds({ project }) {
  project.write({
    "test_s.ts": suite(
      `files = ["d/*.test", "d/a.test"]; sections = ["stale"]; inputName = "in"; basePath = "tmp/"; fast = true;
      when(condition) { return this[condition]; }
      setUp() { log("up"); }
      runCase({ name, file, line, input, files, expected, sections, dir, check }, { answer }) {
        assert(file.endsWith("a.test") && answer === 42);
        log(JSON.stringify([name, line, input, files, expected, sections[1]]));
        log(readFileSync(dir + "/sub/b.py", "utf8").length + " " + readdirSync(dir + "/..").sort());
        check("two", 2);
        return Promise.resolve(expected);
      }`,
      `import { readdirSync, readFileSync } from "node:fs";\nexport const answer = fixture(() => 42);`,
    ),
    "d/a.test":
      "--\n[case a]\nx # E: one\n[file sub/b.py]\ny # N: two\n[stale2 m]\nz\n[file ../up]\n[out fast]\n0\n[out2]\ntwo",
  });
  assert.equal((await project.run()).expect(0, { passed: 1 }).ids, ["test_s.ts::S::d/a.test::a"]);
  assert.equal([project.trace[0], JSON.parse(project.trace[1]), project.trace[2]], ["up", [
    "a",
    2,
    "x # E: one\n",
    { "sub/b.py": "y # N: two\n", "../up": "" },
    ["0", "in:1: error: one", "tmp/sub/b.py:1: note: two"],
    { id: "stale2", arg: "m", lines: ["z"], line: 6 },
  ], "11 tmp,up"]);
}

export async function test_nothing_passes_unchecked({ project }) {
  const result = await project.write({
    "test_s.ts": suite(`files = ["a.test", "gone/*.test", "empty.test"];
      runCase(c) {
        if (c.name === "caught") try { c.check("wrong"); } catch {}
        if (c.name === "throws") throw new RangeError("from the driver");
        return { step: "x", number: 5, lines: ["a", null] }[c.name];
      }`),
    "a.test": "[case out]\n[out]\nx\n[case inline]\nx # E: y\n[case step]\n[out]\nx\n[out2]\ny\n[case number]\n" +
      "[case lines]\n[case caught]\n[case throws]\n[case expectsNothing]\n[out]\n[case out]\n",
    "empty.test": "-- nothing\n",
  }).run();
  result.expect(1, { error: 7, failed: 2, passed: 1 })
    .has("never checked", "c.check(output, 2)", "a value of type number", "an array that holds null", "from the driver")
    .has('no file matches "gone/*.test"', "has no cases", "names a second case");
  assert.equal([result.outcomes.caught, result.outcomes.expectsNothing], ["failed", "passed"]);
}

export async function test_a_suite_that_is_put_together_wrongly({ project }) {
  const result = await project.write({
    "test_a.ts": suite(`files = "a.test"; runCase() {}`),
    "test_b.ts": suite(`static files = ["a.test"]; runCase() {}`),
    "test_c.ts": suite(`files = ["a.test"];`),
    "test_d.ts": suite(`cases() { return [{ name: "a" }, { name: "a" }]; } runCase() {}`),
    "test_e.ts": suite(`cases() { return [{ name: "a", files: { "../x": "" } }]; } runCase() {}`),
    "test_f.ts": suite(`runCase() { throw new Error("only a base class"); }`),
  }).run();
  result.expect(1, { error: 5 })
    .has(
      "an array of strings",
      "is static",
      "no method runCase",
      'case 2 of cases() is a second "a"',
      "leaves the case",
    );
}

export async function test_cases_from_elsewhere({ project }) {
  project.write({
    "test_s.ts": suite(`async *cases() {
        yield { name: "good", input: "a # E: text", times: 2, files: { f: "!" }, expected: "a # E: texta # E: text!" };
        yield { name: "bad", input: "b", times: 1, expected: ["c"], file: "table.csv", line: 7 };
        yield { name: "later-skip" };
      }
      runCase(c) { return c.input.repeat(c.times) + (c.files.f ?? ""); }`),
  });
  const result = await project.run("-u");
  result.expect(1, { passed: 1, failed: 1, skipped: 1 }).has(
    "data: table.csv:7",
    "Not updated: it comes from the suite's",
  );
  assert(result.ids.includes("test_s.ts::S::good"));
}

export async function test_marks_on_run_case_reach_every_case({ project }) {
  project.write({
    "test_s.ts": suite(`files = ["a.test"];\n@mark.parametrize("n", [1, 2])\nrunCase(c, { n }) { return String(n); }`),
    "a.test": "[case a]\n[out]\n1\n",
  });
  assert.equal((await project.run()).outcomes, { "a[1]": "passed", "a[2]": "failed" });
}
