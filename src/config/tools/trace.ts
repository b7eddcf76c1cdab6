/** Runs a script so that it tells of each statement that it begins, which shows where it hangs. */

import MagicString from "magic-string";
import { drive } from "../../base/maybe_async.ts";
import { walk } from "../../modules/analysis/syntax.ts";
import { installedLoader } from "../../modules/loader.ts";
import { parseSource } from "../../modules/parse.ts";
import { Evaluation } from "../../modules/registry/evaluation.ts";
import { Module } from "../../modules/registry/module.ts";
import type { Registry } from "../../modules/registry/registry.ts";
import { readSource, syntaxOf } from "../../modules/source.ts";

const REPORTER = "__runner_line__";

export async function runTraced(path: string, registry: Registry, report: (line: number) => void): Promise<Module> {
  const { text, program, lineAt } = parseSource(readSource(path), syntaxOf(path));
  const edits = new MagicString(text);
  walk(program, (node) => {
    if (node.type !== "Program" && node.type !== "BlockStatement") return;
    for (const { start } of node.body) edits.appendRight(start, `;${REPORTER}(${lineAt(start)});`);
  });
  Reflect.set(globalThis, REPORTER, report);
  const loader = installedLoader();
  const module = new Module(path, undefined, registry);
  await drive(new Evaluation(module, loader.compiler.compile(path, edits.toString()), loader).run(false));
  return module;
}
