/** Writes entries into a snapshot file. The other entries, and all between them, stay as they are. */

import type { SnapshotChange } from "../../../model/events.ts";
import { decideByKey, reviseText } from "./text.ts";
import type { Decision } from "./types.ts";

const LITERAL = /`(?:\\[^]|[^`\\])*`|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/.source;
const ENTRY = new RegExp(`^(?:exports|snapshot)\\[\\s*(${LITERAL})\\s*\\]\\s*=\\s*(${LITERAL});?`, "dgm");

const quoted = (text: string) => `\`${text.replace(/[`\\]|\$\{/g, "\\$&").replaceAll("\r", "\\r")}\``;
const unquoted = (literal: string) =>
  literal.slice(1, -1).replaceAll("\r\n", "\n").replace(
    /\\([^])/g,
    (_, next) => ({ r: "\r", n: "\n" })[next as "r"] ?? next,
  );

/** The order of Jest and Vitest: punctuation, then numbers by their value, then capitals, then small letters. */
function sortKey(key: string): string {
  return key.replace(/[1-9]\d*|[^]/g, (part) => {
    if (/\d/.test(part)) return "3" + part.padStart(20, "0");
    const rank = part === "-" ? 2 : /[A-Z]/.test(part) ? 4 : /[a-z]/.test(part) ? 5 : part > "\x7f" ? 6 : 1;
    return rank + part;
  });
}

export function decide(changes: SnapshotChange[]): Decision[] {
  return decideByKey(changes, ({ key }) => key);
}

/** Takes entries out, each with the blank line before it. */
function without(keys: Set<string>, text: string): string {
  const entry = new RegExp(`(?:\\r?\\n){0,2}${ENTRY.source}`, "gm");
  return text.replace(entry, (whole, key) => keys.has(unquoted(key)) ? "" : whole);
}

export function revise(bytes: Uint8Array | undefined, all: (SnapshotChange & { isObsolete?: true })[]): Uint8Array {
  const changes = all.filter(({ isObsolete }) => !isObsolete);
  const obsolete = new Set(all.filter(({ isObsolete }) => isObsolete).map(({ key }) => key));
  const { header, sorts, holder = "exports" } = changes[0] ?? {};
  const wanted = new Map(changes.map(({ key, text }) => [key, text]));
  return reviseText(bytes, (given, fitted) => {
    const old = given.trim() === "" && header ? `${header}\n` : without(obsolete, given);
    const entries = [...old.matchAll(ENTRY)].map((match) => ({ key: unquoted(match[1]), match }));
    const known = new Set(entries.map(({ key }) => key));
    const fresh = [...wanted.keys()].filter((key) => !known.has(key)).map((key) => ({ key, order: sortKey(key) }));
    if (sorts) fresh.sort((a, b) => a.order < b.order ? -1 : 1);
    const entry = (key: string) => `${holder}[${quoted(key)}] = ${quoted(wanted.get(key)!)};`;

    let text = "";
    let at = 0;
    for (const { key, match } of entries) {
      text += old.slice(at, match.index);
      while (sorts && fresh.length > 0 && fresh[0].order < sortKey(key)) {
        text += fitted(`${entry(fresh.shift()!.key)}\n\n`);
      }
      at = match.index;
      if (!wanted.has(key)) continue;
      const [start, end] = match.indices![2]!;
      text += old.slice(at, start) + fitted(quoted(wanted.get(key)!));
      at = end;
    }
    text += old.slice(at);
    if (fresh.length === 0) return text;
    const gap = text === "" ? "" : text.endsWith("\n") ? "\n" : "\n\n";
    return text + fitted(`${gap}${fresh.map(({ key }) => entry(key)).join("\n\n")}\n`);
  });
}
