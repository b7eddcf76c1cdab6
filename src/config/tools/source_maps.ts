/** Reads the source maps that tools give, in each of their forms. */

import { encodedMappings, TraceMap } from "@jridgewell/trace-mapping";

/** The mappings of one step, or none if it gave no map. */
export function mappingsOf(map: unknown): string[] {
  const parsed = typeof map === "string" ? JSON.parse(map) : map;
  if (!parsed?.mappings?.length) return [];
  return [encodedMappings(new TraceMap({ version: 3, sources: [], names: [], mappings: parsed.mappings }))];
}

/** The map that code carries in a comment at its end. */
export function inlineMapOf(code: string): string | undefined {
  const data = /\/\/# sourceMappingURL=data:[^,\n]*base64,(\S+)\s*$/.exec(code.slice(code.lastIndexOf("//# source")));
  return data ? Buffer.from(data[1], "base64").toString() : undefined;
}
