/** Prints any value on one line. It never throws, and its time and size are bounded. */

import { textOfFunction } from "../base/originals.ts";
import { isMatcher, isObject, type Parts, partsOf, sourceOf } from "./parts.ts";
import { clip, quote, showInvisible } from "./strings.ts";

/** A value in about `room` characters at most. What does not fit is left out, the deepest levels first. */
export function formatValue(value: unknown, room = 200): string {
  try {
    let text = "";
    for (const depth of isObject(value) ? [12, 3, 2] : [0]) {
      text = inline(value, room, depth, []);
      if (text.length <= room) break;
    }
    return clip(text, 2 * room + 40);
  } catch {
    return "[unreadable object]";
  }
}

/** The whole of a value, or nothing if that takes more than `room` characters. `around` holds the objects it lies in. */
export function formatIfFits(value: unknown, room: number, around: unknown[] = []): string | undefined {
  const text = inline(value, room + 40, Infinity, around);
  return text.length <= room ? text : undefined;
}

function inline(value: unknown, room: number, depth: number, around: unknown[]): string {
  if (!isObject(value)) return formatPrimitive(value, room);
  if (isMatcher(value)) {
    const sample = () => "sample" in value ? ` ${inline(value.sample, room, depth, around)}` : "";
    return clip(value.toAsymmetricMatcher?.() ?? `${value}${sample()}`, room);
  }
  if (around.includes(sourceOf(value))) return "[circular]";
  const parts = partsOf(value, "look");
  const size = sizeOf(parts);
  const [open, close] = bracketsOf(parts);
  if (size === 0) return open + close;
  if (depth === 0 || room <= 0) return `${open}...${close}`;

  const inside = [...around, parts.source];
  const shown = [];
  let left = room - open.length - close.length;
  while (shown.length < size && (left > 0 || shown.length === 0)) {
    const [prefix, child] = childOf(parts, shown.length, inside);
    const text = prefix + inline(child, left - prefix.length, depth - 1, inside);
    shown.push(text);
    left -= text.length + 2;
  }
  if (shown.length < size) shown.push(`... ${size - shown.length} more`);
  const gap = parts.kind === "list" ? "" : " ";
  return open + gap + shown.join(", ") + gap + close;
}

function formatPrimitive(value: unknown, room: number): string {
  switch (typeof value) {
    case "string":
      return quote(value, room);
    case "bigint":
      return clip(`${value}n`, Math.max(room, 40));
    case "function": {
      const name: unknown = Object.getOwnPropertyDescriptor(value, "name")?.value;
      const kind = /^class\b/.test(textOfFunction(value)) ? "class" : "function";
      return typeof name === "string" && name ? `[${kind} ${showInvisible(clip(name, 60))}]` : `[${kind}]`;
    }
    default:
      return Object.is(value, -0) ? "-0" : showInvisible(clip(String(value), 80));
  }
}

/** How many elements, members, entries and properties an object has. */
export function sizeOf(parts: Parts): number {
  return parts.items.length + parts.names.length;
}

/** What stands before and after the children of an object. */
export function bracketsOf(parts: Parts): [string, string] {
  const { label } = parts.traits;
  if (parts.kind === "opaque") return [label.startsWith("[") ? label : `${label} {<hidden>}`, ""];
  const head = parts.text ? `${label || "Array"}(${showInvisible(clip(parts.text, 500))})` : label;
  if (parts.text && sizeOf(parts) === 0) return [head, ""];
  const space = head && " ";
  return parts.kind === "list" ? [`${head}${space}[`, "]"] : [`${head}${space}{`, "}"];
}

/** One of the `sizeOf(parts)` children of an object, with the text that leads up to it. */
export function childOf(parts: Parts, index: number, around: unknown[]): [prefix: string, child: unknown] {
  const property = index - parts.items.length;
  if (property >= 0) return [`${formatName(parts.names[property])}: `, parts.values[property]];
  const key = parts.kind === "map" ? `${inline(parts.keys[index], 60, 2, around)} => ` : "";
  return [key, parts.items[index]];
}

/** The name of a property as an object literal spells it. */
export function formatName(name: string | symbol): string {
  if (typeof name === "symbol") return `[${formatPrimitive(name, 80)}]`;
  return name.length <= 80 && /^([A-Za-z_$][\w$]*|\d+)$/.test(name) ? name : quote(name, 80);
}
