import { assert, type Fixtures, mark } from "runner";
import { realpathSync } from "node:fs";
import { join } from "node:path";
import { relativeId } from "../../src/base/paths.ts";
import { importsOf } from "../../src/modules/graph.ts";
import type { Settings } from "../../src/model/settings.ts";

function graphOf(tmpdir: Fixtures["tmpdir"], files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) tmpdir.write(name, text);
  const root = realpathSync(tmpdir.path);
  const { files: found, uncertain } = importsOf({ root, projects: [] } as Settings, join(root, "main.ts"));
  return { files: found.map((path) => relativeId(root, path)), uncertain };
}

export function test_every_way_of_naming_a_project_file_is_followed({ tmpdir }: Fixtures) {
  const files = ["a.ts", "src/b.ts", "c.json", "d.cjs", "e/index.ts", "worker.ts"];
  const graph = graphOf(tmpdir, {
    ...Object.fromEntries(
      [...files, "types.ts", "declared.d.ts", "node_modules/dep/index.js"].map((name) => [name, ""]),
    ),
    "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
    "main.ts": `
      import "./a.js";
      export * from "@/b";
      import c from "./c.json";
      const d = require("./d.cjs");
      await import(\`./e\`);
      new Worker(new URL("./worker.ts", import.meta.url));
      import type { T } from "./types.ts";
      import { U } from "./declared";
      import "dep"; import "runner"; import "node:fs";`,
  });
  assert.equal(graph, { files, uncertain: false });
}

export const test_doubt_is_reported = mark.parametrize("code", [
  "await import(name);",
  "require('./' + name);",
  "import './gone.ts';",
  "import '@/gone';",
  "const = ;",
  "const load = createRequire(import.meta.url);",
])(({ code, tmpdir }: Fixtures & { code: string }) => {
  const tsconfig = '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }';
  assert(graphOf(tmpdir, { "main.ts": code, "tsconfig.json": tsconfig }).uncertain);
});

export async function test_changes_are_seen_after_an_await({ tmpdir }: Fixtures) {
  const files = {
    "main.ts": "import 'lib';",
    "a.ts": "",
    "b.ts": "",
    "deno.json": '{ "imports": { "lib": "./a.ts" } }',
  };
  assert.equal(graphOf(tmpdir, files).files, ["a.ts"]);
  await Promise.resolve();
  assert.equal(graphOf(tmpdir, { "deno.json": '{ "imports": { "lib": "./b.ts" } }' }).files, ["b.ts"]);
}
