/** The sample cases for git and jq, which an update recorded, pass in another folder, home and time zone. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { needs, TOP } from "../ship/support.ts";

function runSample(project, name) {
  project.write({ [name]: readFileSync(join(TOP, "fixtures/golden", name)), ".gitconfig": "[color]\nui = always\n" });
  return project.run({ env: { HOME: project.root, TZ: "Asia/Kathmandu" } });
}

export const test_git = needs("git")(async ({ project }) => {
  (await runSample(project, "git.test")).expect(0, { passed: 4 });
});

export const test_jq = needs("jq")(async ({ project }) => {
  (await runSample(project, "jq.test")).expect(0, { passed: 5 });
});
