/** Leads from a place in a stack trace back to the source as it was written. */

import { Buffer } from "node:buffer";
import { fileURLToPath } from "node:url";
import { parseJson } from "../base/originals.ts";
import { moduleHost } from "../host/modules.ts";
import { libraries } from "./lazy.ts";
import type { Draft, StepMap } from "./pipeline.ts";

export interface Position {
  line: number;
  column: number;
}

/** The ending of a module that is made of a part of another file, such as a doctest. */
const EXCERPT = /\.excerpt-[\d-]+\.[jt]sx?$/;

const drafts = new Map<string, Draft>();
const traced = new WeakMap<StepMap, InstanceType<ReturnType<typeof libraries>["TraceMap"]>>();

/** Notes the code that the host got for a file. */
export function noteDraft(path: string, draft: Draft): void {
  drafts.set(path, draft);
}

/** The name under which a part of a file is loaded. Its frames count as those of the file. */
export function excerptPath(file: string, number: string, ending: string): string {
  return `${file}.excerpt-${number}.${ending}`;
}

function modulePath(raw: string): string {
  try {
    return moduleHost.fileOfFrame(raw.startsWith("file:") ? fileURLToPath(raw) : raw);
  } catch {
    return raw;
  }
}

/** The path that the file of a stack frame stands for. What is no file, such as `node:fs`, stays as it is. */
export function framePath(raw: string): string {
  return modulePath(raw).replace(EXCERPT, "");
}

function stepBack(map: StepMap, { line, column }: Position): Position {
  const { TraceMap, traceSegment, decodedMappings } = libraries();
  let trace = traced.get(map);
  if (!trace) traced.set(map, trace = new TraceMap({ version: 3, sources: [""], names: [], mappings: map.mappings }));
  const segment = traceSegment(trace, line - 1, column - 1);
  if (map.keepsLines) return { line, column: segment?.length === 4 ? segment[3] + column - segment[0] : column };
  // Generated code has no place of its own, so it takes that of the nearest code on its line or above it.
  const lines = decodedMappings(trace);
  let near = segment?.length === 1 ? undefined : segment;
  for (let at = line - 1; !near && at >= 0; at--) near = lines[at]?.find((each) => each.length !== 1);
  return near ? { line: near[2]! + 1, column: near[3]! + 1 } : { line, column };
}

function inlineMap(code: string): StepMap[] {
  const encoded = /sourceMappingURL=data:application\/json;base64,(\S+)$/.exec(code)?.[1];
  return encoded ? [{ mappings: parseJson(Buffer.from(encoded, "base64").toString()).mappings }] : [];
}

/** `file` is the frame's own text, or its `framePath`. Lines and columns count from 1. */
export function sourcePosition(file: string, line: number, column: number): Position {
  const path = modulePath(file);
  const draft = drafts.get(path);
  if (!draft) return { line, column };
  const maps = [...draft.maps, ...moduleHost.ignoresMapOf(path) ? inlineMap(draft.code) : []];
  return maps.reduceRight((position, map) => stepBack(map, position), { line, column });
}
