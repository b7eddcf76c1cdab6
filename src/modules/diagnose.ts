/** Turns a fault in loading a module into an error that shows the file and the line, and what to do. */

import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, extname, resolve as resolvePath } from "node:path";
import { PlainError } from "../base/errors.ts";
import { relativeId } from "../base/paths.ts";
import { nearest } from "../base/text.ts";
import { referencesOf } from "./analysis/references.ts";
import type { LoadFault } from "./errors.ts";
import { tryParse } from "./parse.ts";
import { framePath } from "./positions.ts";
import { isFolder } from "./resolve/files.ts";
import type { Manifests } from "./resolve/manifests.ts";
import { resolve } from "./resolve/mod.ts";
import { splitPackage } from "./resolve/packages.ts";
import { lineAt, readSource, syntaxOf } from "./source.ts";

/** What the loader knows of the files. */
interface Sources {
  root: string;
  manifests: Manifests;
}

interface Wording {
  message: string;
  hint?: string;
  line?: number;
  column?: number;
}

const MAX_LINE = 160;

/** `excerpt` is the text of a module that no file holds. */
export function explainFault(sources: Sources, fault: LoadFault, excerpt = ""): PlainError {
  const source = fault.type === "syntax" ? fault.source : existsSync(fault.file) ? readSource(fault.file) : excerpt;
  const { message, hint, line, column } = wordingOf(sources, source, fault);
  const file = framePath(fault.file);
  const place = relativeId(sources.root, file) + (line ? `:${line}` : "");
  const quoted = line ? quoteLine(source, line, column) : "";
  return new PlainError(`${message} at ${place}${hint ? `: ${hint}` : ""}${quoted}`, { file, line });
}

function wordingOf(sources: Sources, source: string, fault: LoadFault): Wording {
  if (fault.type === "syntax") {
    const { offset } = fault;
    const message = `SyntaxError: ${fault.message}`;
    if (offset === undefined) return { message };
    return { message, line: lineAt(source, offset), column: /.*$/.exec(source.slice(0, offset))![0].length };
  }
  const { file, specifier } = fault;
  const parsed = tryParse(source, syntaxOf(file));
  const references = (parsed ? referencesOf(parsed) : []).filter((each) => each.specifier === specifier);
  if (fault.type === "export") {
    const { line } = references.find(({ names }) => names?.includes(fault.name)) ?? {};
    return { message: `Cannot import "${fault.name}" from "${specifier}"`, hint: "there is no such export", line };
  }
  const isForJsx = references.length === 0 && specifier.endsWith("/jsx-runtime");
  const hint = isForJsx
    ? 'JSX needs it; install it, or set "jsxImportSource" or "jsxFactory" in tsconfig.json'
    : fault.reason ?? adviceOnUnresolved(sources, specifier, file);
  return { message: `Cannot resolve "${specifier}"`, hint, line: references[0]?.line };
}

function quoteLine(source: string, line: number, column?: number): string {
  const text = source.split(/\r\n?|\n/)[line - 1] ?? "";
  const start = Math.max(text.length - text.trimStart().length, (column ?? 0) - MAX_LINE / 2);
  const shown = text.slice(start, start + MAX_LINE).trimEnd();
  const caret = column === undefined ? "" : `\n    ${" ".repeat(Math.max(0, column - start))}^`;
  return shown && `\n    ${shown}${caret}`;
}

function adviceOnUnresolved(sources: Sources, specifier: string, importer: string): string {
  const found = resolve(sources.manifests, specifier, importer, { kind: "import" });
  if (found.type === "foreign") {
    if (/^(jsr|https?):/.test(found.specifier)) {
      return "the runner downloads nothing, so install it in node_modules or map it to a local copy";
    }
    if (/^\w+:|^bun$/.test(found.specifier)) return "this host has no such module";
    const { name, entry } = splitPackage(found.specifier);
    return entry === "."
      ? `is the package "${name}" installed?`
      : `is "${name}" installed, and does it export "${entry}"?`;
  }
  const folder = dirname(resolvePath(dirname(importer), specifier));
  if (!specifier.startsWith(".") || !isFolder(folder)) return "there is no such file";
  const name = basename(specifier);
  const stem = (file: string) => file.slice(0, file.length - extname(file).length);
  const others = readdirSync(folder).filter((file) => file !== basename(importer));
  const meant = nearest(name, extname(name) ? others : others.map(stem));
  return "there is no such file" + (meant ? `; did you mean "${specifier.slice(0, -name.length)}${meant}"?` : "");
}
