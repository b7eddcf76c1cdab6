/** The terminal report of real runs. */

import { spawnSync } from "node:child_process";
import { assert, mark, skip } from "runner";
import { BY_NAME, POOLS, until } from "../support/project.ts";

export const test_a_failure_shows_while_the_next_test_never_yields = mark.parametrize("pool", POOLS, BY_NAME)(
  async ({ project, pool }) => {
    const run = project.write({
      "test_a.ts": `
        import { existsSync } from "node:fs";
        export function test_first() { throw new Error("seen " + "early"); }
        export function test_second() { while (!existsSync("go")); }
      `,
    }).start(...pool);
    try {
      await until(() => run.output.includes("seen early"));
    } finally {
      project.write({ go: "" });
    }
    (await run.finished).expect(1, { failed: 1, passed: 1 });
  },
);

export async function test_reports_outlast_replaced_globals({ project }) {
  const result = await project.write({
    "test_a.ts": `
      export function test_spoil() {
        const refuse = () => { throw new Error("replaced"); };
        JSON.stringify = globalThis.setTimeout = globalThis.clearTimeout = performance.now = Date.now = refuse;
        globalThis.Date = globalThis.TextEncoder = refuse;
      }
      export function test_fail() { throw new Error("own"); }
    `,
  }).run("-n", "0", "--junitxml=j.xml", "--tap=t.tap");
  result.expect(1, { passed: 1, failed: 1 }).has("Error: own").lacks("replaced");
  assert(project.read("j.xml").endsWith("</testsuites>\n") && project.read("t.tap").endsWith("1..2\n"));
}

export async function test_pdb_shows_each_failure_once_and_before_the_prompt({ project }) {
  const { output } = await project.write({
    "test_a.ts": `
      export function test_a({ request }) {
        request.addFinalizer(() => { throw new Error("after" + "wards"); });
        throw new Error("fir" + "st");
      }
    `,
  }).run("--pdb", "-rN", { input: "c\n" });
  assert.equal(output.match(/first|\(pdb\)|afterwards/g), ["first", "(pdb)", "afterwards"]);
}

export async function test_only_a_terminal_gets_a_mismatchs_control_characters_spelt_out({ project }) {
  project.write({ "a.test": "[case a]\n[cmd]\nprintf 'a\\033[2Jb\\n'\n" });
  (await project.run()).has("Actual:\na\x1b[2Jb\n");

  const { stdout, error } = spawnSync("script", ["-qec", "runner", "/dev/null"], {
    cwd: project.root,
    env: { ...process.env, TERM: "xterm" },
    stdio: ["ignore", "pipe", "pipe"],
    encoding: "utf8",
  });
  if (error || process.platform !== "linux") skip("needs the script of util-linux");
  assert(stdout.includes("\x1b[31m1 failed") && stdout.includes("Actual:") && !stdout.includes("\x1b[2J"));
}
