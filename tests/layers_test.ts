import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { assert } from "runner";

const sourceOf = (root) =>
  readdirSync(join(root, "src"), { recursive: true }).map((name) => name.replaceAll("\\", "/"))
    .filter((name) => name.endsWith(".ts"))
    .map((name) => ({ name, text: readFileSync(join(root, "src", name), "utf8") }));

/** The files that each file imports, whether for a type, at once or on first use. */
function importsOf(root) {
  return new Map(
    sourceOf(root).map(({ name, text }) => {
      const code = text.replace(/^ *(\/\*)?\*.*/gm, "");
      const imports = [...code.matchAll(/(?:from |import\(\s*|require\(\s*)"(\.[^"]+\.ts)"/g)];
      return [name, imports.map(([, path]) => posix.join(name, "..", path))];
    }),
  );
}

/** The folders and files in the order of the table in docs/architecture.md. */
function layersOf(root) {
  const page = readFileSync(join(root, "docs/architecture.md"), "utf8");
  return [...page.matchAll(/^\| `([\w/]+\/|\w+\.ts)` +\|/gm)].map(([, prefix]) => prefix);
}

export function test_each_folder_imports_only_from_those_before_it({ config }) {
  const layers = layersOf(config.root);
  // A subfolder that has a row of its own stands before its parent.
  const layerOf = (path) => layers.findIndex((prefix) => path.startsWith(prefix));
  const wrong = [...importsOf(config.root)].flatMap(([name, imported]) => {
    if (layerOf(name) < 0) return [`${name} is in no layer`];
    return imported.filter((path) => layerOf(path) > layerOf(name)).map((path) => `${name} imports ${path}`);
  });
  assert.equal(wrong, []);
}

export function test_no_files_import_each_other_in_a_circle({ config }) {
  const imports = importsOf(config.root);
  const [finished, circles] = [new Set(), []];
  function visit(name, path) {
    if (path.includes(name)) circles.push([...path.slice(path.indexOf(name)), name].join(" -> "));
    if (path.includes(name) || finished.has(name)) return;
    for (const imported of imports.get(name) ?? []) visit(imported, [...path, name]);
    finished.add(name);
  }
  visit("main.ts", []);
  assert.equal(circles, []);
  assert.equal([...imports.keys()].filter((name) => !finished.has(name)), []);
}

export function test_only_the_seam_and_the_dialects_name_a_host({ config }) {
  const outside = sourceOf(config.root).filter(({ name }) => !/^(host|dialects)\//.test(name));
  assert.equal(outside.filter(({ text }) => /^[^*/"`\n]*\b(Deno|Bun)\.\w/m.test(text)).map(({ name }) => name), []);
}
