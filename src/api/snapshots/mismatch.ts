/** Decides what a snapshot that is new or differs means: a failure, or a request to write it. */

import { readFileSync } from "node:fs";
import { digestOf } from "../../base/digest.ts";
import { codeOf } from "../../base/errors.ts";
import { getOrAdd } from "../../base/maps.ts";
import { relativeId } from "../../base/paths.ts";
import type { ItemContext } from "../../model/nodes.ts";
import { failure } from "../expect/assertion_count.ts";

/** A file as this worker first read it. */
export interface ReadFile {
  path: string;
  bytes: Uint8Array | undefined;
  digest?: string;
}

const readFiles = new Map<string, ReadFile>();

export function readOnce(path: string): ReadFile {
  return getOrAdd(readFiles, path, () => {
    try {
      return { path, bytes: readFileSync(path) };
    } catch (error) {
      if (codeOf(error) !== "ENOENT") throw error;
      return { path, bytes: undefined };
    }
  });
}

/** Jest, Vitest and Bun write a missing snapshot unasked. Node.js and Deno fail, and write one only on request. */
export type Writes = "if missing" | "on request" | "never";

interface Mismatch {
  writes?: Writes;
  /** For messages: `Snapshot "a > b 1"`. */
  what: string;
  actual: string;
  /** Absent if there is no snapshot yet. */
  expected: string | undefined;
  /** Called only if the snapshot is to be written. */
  revision(): { kind: string; file: ReadFile; change: unknown };
}

export function failOrRevise(item: ItemContext, mismatch: Mismatch): void {
  const { what, actual, expected, revision, writes = "if missing" } = mismatch;
  const { update, ci, root } = item.settings;
  const corrects = expected !== undefined;
  const when = item.expectsFailure ? "for an xfail" : writes === "if missing" ? "when CI is set" : "unasked";
  const error = corrects
    ? failure(`${what} does not match; -u updates it`, { actual, expected })
    : failure(`${what} does not exist, and none is written ${when}; run with -u:\n${actual}`);
  const isAllowed = update ? writes !== "never" : writes === "if missing" && !corrects && !ci;
  if (item.expectsFailure || !isAllowed) throw error;
  const { kind, file, change } = revision();
  const digest = file.digest ??= digestOf(file.bytes);
  item.revise({ kind, file: relativeId(root, file.path), digest, corrects, change }, corrects ? error : undefined);
}
