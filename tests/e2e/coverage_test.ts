/** `--cov`: the counts, the files that are measured, the reports and the threshold. */

import { assert, mark } from "runner";
import { BY_NAME, POOLS, type Project } from "../support/project.ts";

type Use = { project: Project };

const testOf = (n: number) => `import { sign } from "./src/sign.ts";\nexport function test_it() { sign(${n}); }`;
const FILES = {
  "src/sign.ts": `
    type Erased = number;
    export function sign(n: Erased) {
      if (n > 0) return 1;
      if (n < 0) {
        return -1;
      }
      throw new Error("zero");
    }`,
  "src/unused.ts": "export const unused = () => 1;",
  "src/types.ts": "export interface Shape {}",
  "src/skipped.ts": "/* istanbul ignore file */\nexport const a = 1;",
  "src/built/out.js": "export const a = 1;",
  ".gitignore": "built\n",
  "test_a.ts": testOf(1),
  "test_b.ts": testOf(-1),
};

function recordsOf(project: Project): Record<string, string[]> {
  const records = project.read("coverage/lcov.info").split("end_of_record").slice(0, -1);
  return Object.fromEntries(records.map((text) => [/SF:(.*)/.exec(text)![1], text.match(/^(DA|FNDA|BRH|BRF):.*/gm)]));
}

export const test_counts_add_up_over_workers = mark.parametrize("pool", POOLS, BY_NAME)(
  async ({ project, pool }: Use & { pool: string[] }) => {
    (await project.write(FILES).run(...pool, "--cov=src", "--cov-report=lcov")).expect(0, { passed: 2 });
    assert.equal(recordsOf(project), {
      "src/sign.ts": ["FNDA:2,sign", "DA:3,2", "DA:4,1", "DA:5,1", "DA:7,0", "BRF:4", "BRH:3"],
      "src/unused.ts": ["FNDA:0,(anonymous_0)", "DA:1,0", "BRF:0", "BRH:0"],
    });
  },
);

export async function test_the_threshold_is_on_lines({ project }: Use) {
  const met = await project.write(FILES).run("--cov=src", "--cov-fail-under=60");
  met.expect(0, { passed: 2 }).has("sign.ts", "unused.ts");
  (await project.run("--cov=src", "--cov-fail-under=60.1")).expect(1, { passed: 2 }).has("60% of lines", "3 of 5");
}

export async function test_a_failure_keeps_its_line({ project }: Use) {
  const result = await project.write({ ...FILES, "test_b.ts": testOf(0) }).run("--cov");
  result.expect(1, { passed: 1, failed: 1 }).has("src/sign.ts:7: in sign");
}

export async function test_the_html_report_is_whole_and_is_not_measured_next_time({ project }: Use) {
  (await project.write(FILES).run("--cov=src", "--cov-report=html")).has("coverage/index.html");
  assert(project.read("coverage/sign.ts.html").includes("cstat-no"));
  const assets = [...project.read("coverage/index.html").matchAll(/(?:href|src)="([\w-]+\.(?:css|js))"/g)];
  assert.equal(assets.map(([, name]) => project.read(`coverage/${name}`).length > 500), Array(5).fill(true));
  await project.run("--cov", "--cov-report=lcov");
  assert.equal(Object.keys(recordsOf(project)), ["helpers.ts", "src/sign.ts", "src/unused.ts"]);
}

export async function test_every_kind_of_module_is_measured({ project }: Use) {
  const result = await project.write({
    "src/a.cjs": "with (Math) exports.a = require('./b.mjs').b + PI;",
    "src/b.mjs": "export { b } from './c.tsx';",
    "src/c.tsx": "/** @jsxRuntime classic */\n/** @jsx h */\nconst h = () => 1;\nexport const b = <b />;",
    "src/d.ts": "const noted = (..._: unknown[]) => {};\nexport @noted class D {\n  @noted m() { return 1; }\n}",
    "src/broken.ts": "const = ;",
    "check.ts": "import './src/a.cjs';\nimport { D } from './src/d.ts';\nexport function test_it() { new D().m(); }",
    "helpers.ts": "",
  }).run("check.ts", "--cov", "--cov-fail-under=100");
  result.expect(0, { passed: 1 }).has("a.cjs", "c.tsx", "d.ts", "src/broken.ts", "cannot be parsed").lacks(
    "check.ts  ",
  );
}

export async function test_a_report_that_cannot_be_written_makes_the_run_red({ project }: Use) {
  const result = await project.write({ ...FILES, coverage: "a file in the way" }).run("--cov", "--cov-report=lcov");
  result.expect(1, { passed: 2 }).has("Cannot write the lcov coverage report");
}
