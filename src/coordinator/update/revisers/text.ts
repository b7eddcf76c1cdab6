/** Replaces spans of a text file, such as inline snapshots, keeping its encoding and its kind of line end. */

import { decode, encode, encodingOf } from "../../../data/encoding.ts";
import type { TextEdit } from "../../../model/events.ts";
import type { Decision } from "./types.ts";

/** Changes that have one key must agree. */
export function decideByKey<T extends { text: string }>(changes: T[], keyOf: (change: T) => unknown): Decision[] {
  const groups = Map.groupBy(changes, keyOf);
  return changes.map((change) =>
    groups.get(keyOf(change))!.every(({ text }) => text === change.text) ? "write" : "disputed"
  );
}

/** `edit` is given the text, and a function that gives new text the file's line ends. */
export function reviseText(
  bytes: Uint8Array = new Uint8Array(),
  edit: (text: string, fitted: (added: string) => string) => string,
): Uint8Array {
  const encoding = encodingOf(bytes);
  const text = decode(bytes, encoding);
  if (text === undefined) throw new Error(`it is not valid ${encoding.name.toUpperCase()}`);
  const isCrlf = /\r?\n/.exec(text)?.[0] === "\r\n";
  return encode(edit(text, (added) => isCrlf ? added.replace(/\r?\n/g, "\r\n") : added), encoding);
}

export function decide(edits: TextEdit[]): Decision[] {
  return decideByKey(edits, ({ start }) => start);
}

export function revise(bytes: Uint8Array | undefined, edits: TextEdit[]): Uint8Array {
  const lastFirst = [...new Map(edits.map((edit) => [edit.start, edit])).values()].sort((a, b) => b.start - a.start);
  return reviseText(bytes, (old, fitted) =>
    lastFirst.reduce(
      (whole, { start, end = whole.length, text }) => whole.slice(0, start) + fitted(text) + whole.slice(end),
      old,
    ));
}
