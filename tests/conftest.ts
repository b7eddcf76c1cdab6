import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { fixture } from "runner";
import { Project } from "./support/project.ts";

export const plugin = {
  /** Puts `runner`, `deno` and `bun` on the path, and keeps the inner runs from seeing where the outer one is. */
  configure({ root }) {
    process.env.PATH = [join(root, "tests/bin"), join(root, "node_modules/.bin"), process.env.PATH].join(delimiter);
    for (const name of ["CI", "GITHUB_ACTIONS", "GITHUB_STEP_SUMMARY", "FORCE_COLOR", "NO_COLOR", "RUNNER_ADDOPTS"]) {
      delete process.env[name];
    }
    if (process.env.RUNNER_HOST === "node") process.env.RUNNER_ADDOPTS = "--runtime=node";
    // Going through scripts/runner would check the whole source for changes before each inner run.
    if ("Deno" in globalThis) process.env.RUNNER_BUNDLE = fileURLToPath(Deno.mainModule);
    else process.env.RUNNER_BINARY ??= process.execPath;
  },
};

/** An empty project in which to run the runner. */
export const project = fixture(({ tmpdir }) => new Project(tmpdir));
