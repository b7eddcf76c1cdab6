/** Turns a host's complaint about a module into an error that shows the file and the line. */

import { readdirSync } from "node:fs";
import { basename, dirname, extname, resolve as resolvePath } from "node:path";
import { parse as parseJsonc, type ParseError, printParseErrorCode } from "jsonc-parser";
import { PlainError } from "../base/errors.ts";
import { nearest } from "../base/nearest.ts";
import { relativeId } from "../base/paths.ts";
import type { LoadFault } from "../host/modules_types.ts";
import { findReferences } from "./analysis.ts";
import { parseSource } from "./parse.ts";
import { framePath } from "./positions.ts";
import type { Reference } from "./references.ts";
import { isFolder } from "./resolve/files.ts";
import { resolve } from "./resolve/mod.ts";
import { splitPackage } from "./resolve/packages.ts";
import type { Manifests } from "./resolve/manifests.ts";
import { isInPackage, isScript, lineAt, syntaxOf } from "./source.ts";

/** What the loader knows of the files. */
export interface Sources {
  root: string;
  manifests: Manifests;
  /** Empty if it cannot be read. */
  textOf(path: string): string;
}

interface Complaint {
  message: string;
  line?: number;
  column?: number;
}

const MAX_LINE = 160;

function errorAt(sources: Sources, path: string, { message, line, column }: Complaint, hint = ""): PlainError {
  const text = line ? sources.textOf(path).split(/\r\n?|\n/)[line - 1] ?? "" : "";
  const start = Math.max(text.length - text.trimStart().length, (column ?? 0) - MAX_LINE / 2);
  const shown = text.slice(start, start + MAX_LINE).trimEnd();
  const caret = column === undefined ? "" : `\n    ${" ".repeat(Math.max(0, column - start))}^`;
  const file = framePath(path);
  const place = relativeId(sources.root, file) + (line ? `:${line}` : "");
  return new PlainError(`${message} at ${place}${hint}${shown && `\n    ${shown}${caret}`}`, { file, line });
}

function syntaxComplaint(path: string, text: string): Complaint | undefined {
  if (path.endsWith(".json")) {
    const errors: ParseError[] = [];
    parseJsonc(text, errors, { disallowComments: true });
    if (errors.length === 0) return undefined;
    const { offset, error } = errors[0];
    const message = printParseErrorCode(error).replace(/\B[A-Z]/g, (capital) => " " + capital.toLowerCase());
    return { message, line: lineAt(text, offset), column: offset - text.lastIndexOf("\n", offset - 1) - 1 };
  }
  try {
    if (isScript(path)) parseSource(text, syntaxOf(path));
  } catch (error) {
    const { message, loc } = error as SyntaxError & { loc?: { line: number; column: number } };
    return loc && { message: message.replace(/\.? \(\d+:\d+\)$/, ""), line: loc.line, column: loc.column };
  }
}

function referencesIn(sources: Sources, path: string): (Reference & { target?: string })[] {
  const references = isScript(path) ? findReferences(sources.textOf(path), syntaxOf(path)) ?? [] : [];
  return references.filter((each) => each.specifier && !each.typeOnly).map((each) => {
    const found = resolve(sources.manifests, each.specifier!, path, each.kind);
    return { ...each, target: found.type === "file" ? found.path : undefined };
  });
}

/** A module, then the project's files that it leads to, nearest first. */
function* reachedFrom(sources: Sources, entry: string): Generator<string> {
  const files = new Set([entry]);
  for (const path of files) {
    yield path;
    for (const { target } of referencesIn(sources, path)) if (target && !isInPackage(target)) files.add(target);
  }
}

function syntaxError(sources: Sources, entry: string, fault: LoadFault & { type: "syntax" }): PlainError | undefined {
  const labelled = (complaint: Complaint) => ({ ...complaint, message: `SyntaxError: ${complaint.message}` });
  for (const path of fault.file ? [fault.file] : reachedFrom(sources, entry)) {
    // The parser's words are preferred to the host's, so that both hosts say the same.
    const complaint = syntaxComplaint(path, sources.textOf(path));
    if (complaint) return errorAt(sources, path, labelled(complaint));
  }
  return fault.suspected ? undefined : errorAt(sources, fault.file ?? entry, labelled(fault));
}

function wayOut(sources: Sources, specifier: string, importer: string): string {
  const found = resolve(sources.manifests, specifier, importer, "import");
  if (found.type === "foreign") {
    if (/^(jsr|https?):/.test(found.specifier)) {
      return ": the runner downloads nothing, so install it in node_modules or map it to a local copy";
    }
    if (/^\w+:|^bun$/.test(found.specifier)) return ": this host has no such module";
    const { name, entry } = splitPackage(found.specifier);
    return entry === "."
      ? `: is the package "${name}" installed?`
      : `: is "${name}" installed, and does it export "${entry}"?`;
  }
  const folder = dirname(resolvePath(dirname(importer), specifier));
  if (!specifier.startsWith(".") || !isFolder(folder)) return ": there is no such file";
  const name = basename(specifier);
  const stem = (file: string) => file.slice(0, file.length - extname(file).length);
  const others = readdirSync(folder).filter((file) => file !== basename(importer));
  const meant = nearest(name, extname(name) ? others : others.map(stem));
  return ": there is no such file" + (meant ? `; did you mean "${specifier.slice(0, -name.length)}${meant}"?` : "");
}

function unresolvedError(sources: Sources, entry: string, fault: LoadFault & { type: "unresolved" }): PlainError {
  const { specifier } = fault;
  const lineIn = (path: string) => referencesIn(sources, path).find((each) => each.specifier === specifier)?.line;
  const importer = fault.importer ?? reachedFrom(sources, entry).find(lineIn) ?? entry;
  const line = lineIn(importer);
  const hint = !line && /\/jsx-(dev-)?runtime$/.test(specifier)
    ? `: JSX needs it; install it, or set "jsxImportSource" or "jsxFactory" in tsconfig.json`
    : wayOut(sources, specifier, importer);
  return errorAt(sources, importer, { message: `Cannot resolve "${specifier}"`, line }, hint);
}

function exportError(sources: Sources, entry: string, { name, module }: LoadFault & { type: "export" }): PlainError {
  for (const path of reachedFrom(sources, entry)) {
    const asker = referencesIn(sources, path).find(({ names, specifier, target }) =>
      names.includes(name) && [specifier, target, `provided:${specifier}`].includes(module)
    );
    if (!asker) continue;
    const isType = asker.target && sources.textOf(asker.target).match(/\b(?:interface|type)\s+[\w$]+/g)
      ?.some((declaration) => declaration.split(/\s+/)[1] === name);
    const message = `Cannot import "${name}" from "${asker.specifier}"`;
    const hint = isType ? `: it is only a type, so write "type ${name}"` : ": there is no such export";
    return errorAt(sources, path, { message, line: asker.line }, hint);
  }
  return errorAt(sources, entry, { message: `Cannot import "${name}" from "${module}"` }, ": there is no such export");
}

/** Nothing if, on a closer look, the module's own code threw the error. `entry` is the file that was being imported. */
export function explainFault(sources: Sources, entry: string, fault: LoadFault): PlainError | undefined {
  switch (fault.type) {
    case "syntax":
      return syntaxError(sources, entry, fault);
    case "unresolved":
      return unresolvedError(sources, entry, fault);
    case "export":
      return exportError(sources, entry, fault);
  }
}
