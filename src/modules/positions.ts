/** Leads from a place in compiled code back to the source as it was written. */

import { dirname, isAbsolute, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { decodedMappings, TraceMap, traceSegment } from "@jridgewell/trace-mapping";
import { unlessThrows } from "../base/errors.ts";
import { getOrAdd } from "../base/maps.ts";
import { parseStack, type RawFrame } from "../base/stack.ts";
import type { StepMap } from "./transform/draft.ts";

export interface Position {
  line: number;
  column: number;
}

/** The ending of a module that is made of a part of another file, such as a doctest or a part of a component. */
const EXCERPT = /\.excerpt-[\d-]+\.[jt]sx?$|\?[^\\/]*$/;

const mapsByPath = new Map<string, StepMap[]>();
const traced = new WeakMap<StepMap, TraceMap>();

export function noteMaps(path: string, maps: StepMap[]): void {
  mapsByPath.set(path, maps);
}

/** The name under which a part of a file is loaded. Its frames count as those of the file. */
export function excerptPath(file: string, number: string, ending: string): string {
  return `${file}.excerpt-${number}.${ending}`;
}

/** The path that the file of a stack frame stands for. What is no file, such as `node:fs`, stays as it is. */
export function framePath(raw: string): string {
  return unlessThrows(() => (raw.startsWith("file:") ? fileURLToPath(raw) : raw).replace(EXCERPT, "")) ?? raw;
}

/** The bundle's folder, or `src` when the runner is run from its source. */
const OWN_FOLDER = dirname(framePath(import.meta.url)).replace(/(?<=[\\/]src)[\\/]\w+$/, "") + sep;

export function isOwnFile(path: string): boolean {
  return path.startsWith(OWN_FOLDER);
}

/** The frames of an error that lie in the user's files and packages, innermost first, with their places in the source. */
export function userFrames(site: Error): (RawFrame & Position)[] {
  return parseStack(String(site.stack), "").flatMap(({ name, file, line, column = 1 }) => {
    const path = framePath(file);
    if (line === undefined || !isAbsolute(path) || isOwnFile(path)) return [];
    return [{ name, file: path, ...sourcePosition(file, line, column) }];
  });
}

/** Makes the `stack` of every error name the lines of the source. The engines ask only when a stack is read. */
export function mapStackTraces(): void {
  Error.prepareStackTrace = formatStack;
}

/** The places that `formatStack` has written. A library that takes the formatting over may still call it, as Babel does. */
const written = new Set<string>();

/** For a place in a `stack`, which is mapped already unless a library has done the formatting. */
export function sourcePosition(file: string, line: number, column: number): Position {
  const isMapped = Error.prepareStackTrace === formatStack || written.has(`${file}:${line}:${column}`);
  return isMapped ? { line, column } : mapped(file, { line, column });
}

const describeError = Error.prototype.toString;

function formatStack(error: Error, sites: NodeJS.CallSite[]): string {
  let text = headOf(error);
  for (let i = 0; i < sites.length; i++) text += `\n    at ${formatSite(sites[i])}`;
  return text;
}

function headOf(error: Error & { code?: unknown }): string {
  try {
    const text = describeError.call(error);
    // The hosts' own errors name their code, as in `TypeError [ERR_INVALID_URL]: ...`.
    return String(error.code).startsWith("ERR_") ? text.replace(/^\w+(?=: |$)/, `$& [${error.code}]`) : text;
  } catch {
    return "Error";
  }
}

function formatSite(site: NodeJS.CallSite): string {
  const [text, file, line, column] = [`${site}`, site.getFileName(), site.getLineNumber(), site.getColumnNumber()];
  if (!file || !line || !mapsByPath.has(file)) return text;
  const position = mapped(file, { line, column: column || 1 });
  written.add(`${file}:${position.line}:${position.column}`);
  return text.replace(/:\d+(?::\d+)?(?=\)?$)/, `:${position.line}:${position.column}`);
}

/** Leads a place in the compiled code of a module back to its source. */
export function mapped(path: string, position: Position): Position {
  return (mapsByPath.get(path) ?? []).reduceRight((later, map) => stepBack(map, later), position);
}

/** Nothing for code that the steps have made up, such as the helpers that a compiler adds. */
export function exactPosition(maps: StepMap[], position: Position): Position | undefined {
  const isMapped = (map: StepMap, { line, column }: Position) =>
    "prefixLength" in map || map.keepsLines || (traceSegment(traceOf(map), line - 1, column - 1)?.length ?? 1) > 1;
  return maps.reduceRight<Position | undefined>(
    (at, map) => at && isMapped(map, at) ? stepBack(map, at) : undefined,
    position,
  );
}

function traceOf(map: StepMap & { mappings: string }): TraceMap {
  return getOrAdd(traced, map, () => new TraceMap({ version: 3, sources: [""], names: [], mappings: map.mappings }));
}

function stepBack(map: StepMap, { line, column }: Position): Position {
  if ("prefixLength" in map) return { line, column: line === 1 ? Math.max(column - map.prefixLength, 1) : column };
  const trace = traceOf(map);
  const segment = traceSegment(trace, line - 1, column - 1);
  if (map.keepsLines) return { line, column: segment?.length === 4 ? segment[3] + column - segment[0] : column };
  // Generated code has no place of its own, so it takes that of the nearest code on its line or above it.
  const lines = decodedMappings(trace);
  let near = segment?.length === 1 ? undefined : segment;
  for (let at = line - 1; !near && at >= 0; at--) near = lines[at]?.find((each) => each.length !== 1);
  return near ? { line: near[2]! + 1, column: near[3]! + 1 } : { line, column };
}
