/** Reads streams that hold one message or record on each line. */

import { unlessThrows } from "./errors.ts";
import { parseJson } from "./originals.ts";

/** The result takes chunks as they arrive, and calls `onLine` for each line that they complete. */
export function lineReader(onLine: (line: string) => void): (chunk: Uint8Array) => void {
  const decoder = new TextDecoder();
  let partial = "";
  return (chunk) => {
    const lines = decoder.decode(chunk, { stream: true }).split("\n");
    lines[0] = partial + lines[0];
    partial = lines.pop()!;
    for (const line of lines) onLine(line);
  };
}

/** A line of JSON that holds an object with a `type`. Nothing for any other line. */
export function parseRecord(line: string): { type: string; [field: string]: unknown } | undefined {
  const record = unlessThrows(() => parseJson(line));
  return typeof record?.type === "string" ? record : undefined;
}
