/** Prints the notices of all that a binary holds besides this project's code. The bundler says what that is. */

import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { optionsFor } from "./lib/bundle.ts";

const modules = resolve(import.meta.dirname!, "../node_modules");
/** Their native addons are embedded as files. */
const ADDONS = ["oxc-parser", "oxc-transform"];
/** No code of these is bundled, but the declarations that `--init` writes hold their types. */
const TYPES_ONLY = ["@types/chai", "@standard-schema/spec"];
const RUNTIMES = {
  deno: "The Deno builds hold this runtime, with V8 and the libraries that its source lists.",
  bun: "The Bun builds hold this runtime. It links JavaScriptCore (LGPL-2) and other libraries; LICENSE.md in its\n" +
    "source lists them, and tells how to link it against another JavaScriptCore.",
};

async function bundledFolders(): Promise<string[]> {
  const { metafile } = await Bun.build({ ...optionsFor(), metafile: true });
  return Object.keys(metafile.inputs)
    .flatMap((path) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(path)?.[0] ?? [])
    .map((folder) => resolve(folder));
}

function noticeOf(folder: string, remark?: string): string {
  const { name, version, license, author, repository } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const texts = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice|third-?party)/i.test(file)).sort()
    .map((file) => readFileSync(join(folder, file), "utf8").replaceAll("\r\n", "\n").trim());
  if (!license && texts.length === 0) throw new Error(`Cannot ship ${name}: it states no licence`);
  const facts = Object.entries({
    Licence: license,
    Author: author?.name ?? author,
    Source: repository?.url ?? repository,
  })
    .filter(([, value]) => value).map(([key, value]) => `${key}: ${value}`);
  return [[`${name} ${version}`, ...facts].join("\n"), ...remark ? [remark] : [], ...texts].join("\n\n");
}

const folders = [...await bundledFolders(), ...[...ADDONS, ...TYPES_ONLY].map((name) => join(modules, name))];
const notices = [
  "runner is under the MIT licence. Its binaries also hold the following, each under its own terms.",
  ...Object.entries(RUNTIMES).map(([name, remark]) => noticeOf(join(modules, name), remark)),
  ...new Set([...new Set(folders)].map((folder) => noticeOf(folder)).sort()),
];
await Bun.write(Bun.stdout, `${notices.join(`\n\n${"=".repeat(80)}\n`)}\n`);
