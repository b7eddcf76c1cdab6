/** The collector of test modules: loads one, takes what it registers, and offers each export to the plugins in source order. */

import { PlainError } from "../../base/errors.ts";
import { isThenable } from "../../base/maybe_async.ts";
import { relativeId } from "../../base/paths.ts";
import { isWrittenForRunner, loadTestModule } from "../../dialects/loading/mod.ts";
import { isMark } from "../../model/marks.ts";
import type { NodeSpec } from "../../model/nodes.ts";
import type { Outline } from "../../modules/analysis/outline.ts";
import { exportedFixtures } from "../../plugins/extension.ts";
import { callHook, type ExportContext, type FileContext, type FileSpec } from "../../plugins/hooks.ts";
import { currentFile } from "../isolation/test_file.ts";
import { moduleSetups } from "./setups.ts";

export function collectModule(_path: string, context: FileContext): Promise<FileSpec> | undefined {
  return context.isModule && (!context.request.isOwnOnly || isWrittenForRunner(context)) ? load(context) : undefined;
}

/** For a test module that has loaded and holds no test. Jest and Vitest fail such a file. */
export function reportNoTests({ path, request: { file, only }, warn }: FileContext): void {
  const { dialect, project } = currentFile().profile;
  const isError = dialect === "jest" || (dialect === "vitest" && !project?.passesWithoutTests);
  const advice = 'if it is not a test file, rename it or list it under "ignore"';
  if (isError) throw new PlainError(`This file registers no test; ${advice}`, { file: path });
  if (!only) warn({ file, message: `this file holds no test; ${advice}` });
}

async function load(context: FileContext): Promise<FileSpec> {
  const { path, settings } = context;
  const file = relativeId(settings.root, path);
  const { exports, outline, children: registered, setups, focused, isForeign } = await loadTestModule(context);
  if (isForeign) {
    // Its names follow no convention of ours, so only the user's own plugins are asked about them.
    const plugins = context.plugins.filter((plugin) => plugin.name !== undefined);
    const exported = await collectExports(exports, outline, { ...context, plugins });
    return { kind: "Module", children: [...registered, ...exported], exports, setups, focused };
  }
  for (const { name, line } of outline.unexported) {
    context.warn({ file, line, message: `${name} is not exported, so it never runs; export it, or rename it` });
  }
  const exported = await collectExports(exports, outline, context);
  return {
    kind: "Module",
    children: focused === undefined ? inSourceOrder(registered, exported) : registered,
    exports,
    marks: [exports.marks].flat().filter(isMark),
    setups: [...setups, ...moduleSetups(exports)],
    fixtures: exportedFixtures(settings.root, { module: file }, exports, outline),
    focused: focused === undefined ? undefined : focused + await countItems(exported),
  };
}

/** Each list keeps its own order. */
function inSourceOrder(registered: NodeSpec[], exported: NodeSpec[]): NodeSpec[] {
  const merged: NodeSpec[] = [];
  let next = 0;
  for (const spec of exported) {
    while (next < registered.length && (registered[next].line ?? 0) < (spec.line ?? Infinity)) {
      merged.push(registered[next++]);
    }
    merged.push(spec);
  }
  return merged.concat(registered.slice(next));
}

async function countItems(specs: Iterable<NodeSpec>): Promise<number> {
  let count = 0;
  for (const spec of specs) count += "children" in spec ? await countItems(await spec.children()) : 1;
  return count;
}

async function collectExports(
  exports: Record<string, unknown>,
  outline: Outline,
  file: FileContext,
): Promise<NodeSpec[]> {
  // Hosts sort exports by name, so the order comes from the source. What it does not show, such as `export *`, follows.
  const lines = new Map<string, number | undefined>(outline.exports.map(({ name, line }) => [name, line]));
  for (const name of Object.keys(exports)) if (!lines.has(name)) lines.set(name, undefined);
  const collectors = file.plugins.filter((plugin) => plugin.hooks.collectExport);
  const context: ExportContext = {
    ...file,
    line: undefined,
    methodAt: (className, method) =>
      outline.classes.find((cls) => cls.name === className)?.methods.findLast(({ name }) => name === method),
  };

  const children: NodeSpec[] = [];
  for (const [exported, line] of lines) {
    const value = exports[exported];
    if (value === undefined) continue;
    const name = exported === "default" && typeof value === "function" && !lines.has(value.name)
      ? value.name
      : exported;
    context.line = line;
    for (const plugin of collectors) {
      const answer = callHook(plugin, "collectExport", name, value, context);
      const found = isThenable(answer) ? await answer : answer;
      if (!found) continue;
      for (const spec of Array.isArray(found) ? found : [found]) {
        children.push("line" in spec ? spec : { line, ...spec });
      }
      break;
    }
  }
  return children;
}
