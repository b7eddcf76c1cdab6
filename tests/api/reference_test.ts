import { readFileSync } from "node:fs";
import { join } from "node:path";
import { assert } from "runner";
import { onOneHost, succeed, TOP } from "../ship/support.ts";

export const test_the_api_page_is_current = onOneHost(async () => {
  const made = await succeed(["bun", "--print", 'require("./scripts/api_page.ts").apiPage().trimEnd()'], { cwd: TOP });
  assert.equal(readFileSync(join(TOP, "docs/api.md"), "utf8"), made, "run `bun scripts/api_page.ts`");
});
