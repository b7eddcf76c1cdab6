import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { assert } from "runner";

const sourceOf = (root) =>
  readdirSync(join(root, "src"), { recursive: true }).map((name) => name.replaceAll("\\", "/"))
    .filter((name) => name.endsWith(".ts") && !name.endsWith(".d.ts"))
    .map((name) => ({ name, text: readFileSync(join(root, "src", name), "utf8") }));

/** The folders in the order of the table in docs/architecture.md. */
function layersOf(root) {
  return [...readFileSync(join(root, "docs/architecture.md"), "utf8").matchAll(/^\| `(\w+)\/?(?:\.ts)?` +\|/gm)].map((
    [, name],
  ) => name);
}

export function test_each_folder_imports_only_from_those_before_it({ config }) {
  const layers = layersOf(config.root);
  const layerOf = (path) => layers.indexOf(path.split("/")[0].replace(/\.ts$/, ""));
  const wrong = sourceOf(config.root).flatMap(({ name, text }) => {
    const code = text.replace(/^ *(\/\*)?\*.*/gm, "");
    const imported = [...code.matchAll(/(?:from |import\(|require\()"(\.[^"]+\.ts)"/g)].map(([, path]) =>
      posix.join(name, "..", path)
    );
    if (layerOf(name) < 0) return [`${name} is in no layer`];
    return imported.filter((path) => layerOf(path) > layerOf(name)).map((path) => `${name} imports ${path}`);
  });
  assert.equal(wrong, []);
}

export function test_only_the_seam_and_the_dialects_name_a_host({ config }) {
  const outside = sourceOf(config.root).filter(({ name }) => !/^(host|dialects)\//.test(name));
  assert.equal(outside.filter(({ text }) => /^[^*/"`\n]*\b(Deno|Bun)\.\w/m.test(text)).map(({ name }) => name), []);
}
