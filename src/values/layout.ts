/** Prints a value over as many lines as it needs, up to a limit. */

import { bracketsOf, childOf, formatIfFits, formatValue, sizeOf } from "./format.ts";
import { isMatcher, isObject, LONG, partsOf } from "./parts.ts";

/** What fits in a terminal of 80 columns beside the margin of a report. */
export const WIDTH = 72;

export interface Limits {
  lines: number;
  /** For a string, which is never broken. */
  characters: number;
}

/** `prefix` leads up to the value. `around` holds the objects that it lies in. */
export function layOut(value: unknown, limits: Limits, indent = "", prefix = "", around: unknown[] = []): string[] {
  const lines: string[] = [];
  const add = (value: unknown, indent: string, prefix: string, suffix: string, around: unknown[]) => {
    const room = Math.max(WIDTH - indent.length - prefix.length - suffix.length, 20);
    const whole = formatIfFits(value, room, around);
    if (whole !== undefined || !isObject(value) || isMatcher(value)) {
      return lines.push(indent + prefix + (whole ?? formatValue(value, limits.characters)) + suffix);
    }
    const parts = partsOf(value, "look");
    const size = sizeOf(parts);
    if (size === 0 || lines.length + 2 >= limits.lines || around.length > 100) {
      return lines.push(indent + prefix + formatValue(value, room) + suffix);
    }
    const [open, close] = bracketsOf(parts);
    const inside = [...around, parts.source];
    lines.push(indent + prefix + open);
    let shown = 0;
    for (let packing = false; shown < Math.min(size, LONG); shown++) {
      const [key, child] = childOf(parts, shown, inside);
      // Short elements share a line.
      const short = key === "" && !isObject(child) ? formatIfFits(child, 16) : undefined;
      if (short && packing && lines.at(-1)!.length + short.length + 2 <= WIDTH) lines.push(`${lines.pop()} ${short},`);
      else if (lines.length >= limits.lines) break;
      else add(child, `${indent}  `, key, ",", inside);
      packing = short !== undefined;
    }
    if (shown < size) lines.push(`${indent}  ... ${size - shown} more`);
    lines.push(indent + close + suffix);
  };
  try {
    add(value, indent, prefix, "", around);
    return lines;
  } catch {
    return [indent + prefix + formatValue(value)];
  }
}
