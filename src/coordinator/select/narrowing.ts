/** Cuts a run down beyond what its arguments say: to what a change affects, or to given items. */

import { isUnder } from "../../base/paths.ts";
import type { Entry } from "../../model/entry.ts";
import type { FileRequest } from "../../model/protocol.ts";

/** Paths are relative to the root. */
export type Narrowing =
  /** All of the `whole` files, and of the modules with `suites` only the cases in `dataFiles`. */
  | { type: "files"; whole: string[]; suites: string[]; dataFiles: string[] }
  /** These items, or all inside these files and groups. With `inOrder`, exactly these items in this order. */
  | { type: "ids"; ids: string[]; inOrder?: boolean };

export function narrowRequests(requests: readonly FileRequest[], narrowing: Narrowing): FileRequest[] {
  const files = narrowing.type === "files"
    ? [...narrowing.whole, ...narrowing.suites]
    : narrowing.ids.map((id) => id.split("::")[0]);
  const wanted = new Set(files);
  return requests.filter(({ file }) => wanted.has(file));
}

export function narrowEntries(entries: readonly Entry[], narrowing: Narrowing): Entry[] {
  if (narrowing.type === "files") {
    const whole = new Set(narrowing.whole);
    return entries.filter(({ source, file }) => whole.has(source.request.file) || narrowing.dataFiles.includes(file));
  }
  const byId = new Map(entries.map((entry) => [entry.id, entry]));
  if (narrowing.inOrder) return narrowing.ids.flatMap((id) => byId.get(id) ?? []);
  const ids = new Set(narrowing.ids);
  const containers = narrowing.ids.filter((id) => !byId.has(id));
  return entries.filter(({ id }) => ids.has(id) || containers.some((container) => isUnder(id, container)));
}
