/** `--doctest`: what an example sees, what is checked, and where a failure points. */

import { assert } from "runner";
import type { Project } from "../support/project.ts";

type Use = { project: Project };

const block = (code: string, language = "ts") => `\`\`\`${language}\n${code}\n\`\`\`\n`;
const comment = (code: string, language?: string) => `/**\n${block(code, language).replace(/^/gm, " * ")}*/\n`;

export async function test_examples_see_the_exports_of_their_module({ project }: Use) {
  const result = await project.write({
    "a.ts": comment("double(2); // => 4\nmain(); // => 'main'") + "export const double = (n: number) => n * 2;\n" +
      comment("const double = 1;\ndouble; // => 1") + "export default function main() { return 'main'; }",
    "b.ts": comment("double(3) // => 6") + "export * from './a.ts';",
    "c.cjs": comment("half(4); // => 2", "js") + "exports.half = (n) => n / 2;",
    "d.ts": comment("import { double } from './a.ts';\ndouble(0); // => 0") + "export const d = 1;\nthrow 'not run';",
  }).run("--doctest", "-n0");
  assert.equal(result.expect(0, { passed: 5 }).ids, [
    "a.ts::doctest[double]",
    "a.ts::doctest[main]",
    "b.ts::doctest[top]",
    "c.cjs::doctest[half]",
    "d.ts::doctest[d]",
  ]);
}

export async function test_every_form_of_check_is_made({ project }: Use) {
  const forms = (n: number) => [
    `await Promise.resolve(1); // => ${n}`,
    `const a = 1 // => ${n};`,
    `console.log(1); // => ${n} // a remark`,
    `({ a: [1] });\n// => {\n//   a: [${n}],\n// }`,
    `for (const a of [1]) a; // => ${n}`,
    `new Map([[1, 1]]) // => new Map([[1, ${n}]])`,
  ];
  const page = (n: number) => forms(n).map((code) => block(code)).join("");
  const result = await project.write({ "right.md": page(1), "wrong.md": page(2) }).run("--doctest");
  result.expect(1, { passed: 6, failed: 6 }).has("wrong.md:2", "wrong.md:5", "wrong.md:8", "wrong.md:11");
  assert(result.items.every(({ file, outcome }) => (file === "right.md") === (outcome === "passed")));
}

export async function test_faults_point_at_the_real_line({ project }: Use) {
  const result = await project.write({
    "README.md": [
      "type Gone = 1;\nthrow new Error('thrown');",
      "const = ;",
      "import './gone.ts';",
      "1; // => about one",
      "{ a: 1 } // => { a: 1 }",
    ].map((code) => block(code)).join(""),
  }).run("--doctest");
  result.expect(1, { failed: 1, error: 4 }).has(
    "README.md:3",
    "README.md:6",
    "README.md:9",
    "README.md:12",
    "README.md:15",
  )
    .has("must be an expression", "must follow an expression").lacks("excerpt");
}

export async function test_an_example_runs_again_when_it_is_repeated({ project }: Use) {
  await project.write({ "a.md": block("import { log } from './helpers.ts';\nlog('ran');") })
    .run("--doctest", "--repeat=2", "-n0");
  assert.equal(project.trace, ["ran", "ran"]);
}

export async function test_collection_runs_nothing_and_examples_count_for_coverage({ project }: Use) {
  project.write({
    "src/a.ts": `import { log } from "../helpers.ts";\nlog("loaded");\n${
      comment("one(); // => 1")
    }export const one = () => 1;`,
  });
  (await project.run("--doctest", "--collect-only")).has("<Doctest doctest[one]>");
  assert.equal(project.trace, []);
  (await project.run("--doctest", "src/a.ts", "--cov=src", "--cov-fail-under=100")).expect(0, { passed: 1 });
}

export async function test_a_check_that_is_never_reached_is_an_error({ project }) {
  const page = '```ts\n"abc"; // => "abc"\n```\n```ts\n[].forEach((x) => {\n  x; // => 99\n});\n```\n';
  (await project.write({ "page.md": page }).run("--doctest")).expect(1, { passed: 1, error: 1 }).has(
    "page.md:6",
    "without reaching",
  );
}
