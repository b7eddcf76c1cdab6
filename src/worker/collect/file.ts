/** Collects one file: asks every plugin, built-in or not, what it holds. */

import { join } from "node:path";
import { drive } from "../../base/maybe_async.ts";
import type { Warning } from "../../model/events.ts";
import type { NodeSpec } from "../../model/nodes.ts";
import type { FileRequest, WorkerSetup } from "../../model/protocol.ts";
import { callHook, type FileContext, type FileSpec, type Registered } from "../../plugins/hooks.ts";
import { collectClass } from "./classes.ts";
import type { Folders } from "./folders.ts";
import { collectFunction } from "./functions.ts";
import type { Module } from "./item.ts";
import { collectModule, reportNoTests } from "./modules.ts";
import { Tree } from "./tree.ts";

export const BUILT_IN_COLLECTORS: Registered[] = [
  { hooks: { collectFile: collectModule } },
  { hooks: { collectFile: (_, context) => context.settings.doctest ? collectExamples(context) : undefined } },
  { hooks: { collectExport: collectClass } },
  { hooks: { collectExport: collectFunction } },
  { hooks: { collectFile: (path, context) => path.endsWith(".test") ? collectCommands(context) : undefined } },
];

async function collectCommands(context: FileContext): Promise<FileSpec | undefined> {
  const children = await (await import("./data/commands.ts")).collectCommandCases(context);
  return children && { kind: "DataFile", children };
}

async function collectExamples(context: FileContext): Promise<FileSpec | undefined> {
  const children = await (await import("./doctest/mod.ts")).collectDoctests(context);
  return children.length > 0 ? { kind: "Document", children } : undefined;
}

export interface Collected {
  tree: Tree;
  module: Module;
  warnings: Warning[];
}

/** Throws if the file as a whole cannot be collected. */
export async function collectFile(request: FileRequest, setup: WorkerSetup, folders: Folders): Promise<Collected> {
  const { settings } = setup;
  const { file, named, isModule } = request;
  const path = join(settings.root, file);
  const { registry, plugins } = await folders.inheritance(file);
  const warnings: Warning[] = [];
  const warn = (warning: Warning) => void warnings.push(warning);
  const context: FileContext = { settings, path, named, isModule, request, plugins, warn };

  const specs: FileSpec[] = [];
  for (const plugin of plugins) {
    const answer = callHook(plugin, "collectFile", path, context);
    const found = answer && await answer;
    if (found) specs.push("kind" in found ? found : { kind: "File", children: [found].flat() as NodeSpec[] });
  }
  const exports = specs.find((spec) => spec.exports)?.exports;
  // A module that is named for its doctests need not have any other tests.
  if (exports && !settings.doctest && !specs.some(({ children }) => [...children].length > 0)) reportNoTests(context);
  const module: Module = { parent: folders.nodeAround(file), path, plugins, exports };
  const tree = new Tree(request, setup);
  tree.registries.push(registry);
  for (const spec of specs) await drive(tree.add(spec, module, registry));
  return { tree, module, warnings };
}
