/** Decides what a snapshot that is new or differs means: a failure, or a request to write it. */

import { readFileSync } from "node:fs";
import { codeOf } from "../../base/errors.ts";
import { relativeId } from "../../base/paths.ts";
import type { ItemContext } from "../../model/nodes.ts";
import { digestOf } from "../../revise/digest.ts";
import { failure } from "../expect/tally.ts";

/** A file as this worker first saw it. */
export interface Seen {
  path: string;
  bytes: Uint8Array | undefined;
  digest?: string;
}

const seen = new Map<string, Seen>();

export function see(path: string): Seen {
  if (!seen.has(path)) {
    try {
      seen.set(path, { path, bytes: readFileSync(path) });
    } catch (error) {
      if (codeOf(error) !== "ENOENT") throw error;
      seen.set(path, { path, bytes: undefined });
    }
  }
  return seen.get(path)!;
}

export interface Difference {
  /** For messages: `Snapshot "a > b 1"`. */
  what: string;
  actual: string;
  /** Absent if there is no snapshot yet. */
  expected: string | undefined;
  /** Called only if the snapshot is to be written. */
  revision(): { kind: string; file: Seen; change: unknown };
}

export function settle(item: ItemContext, { what, actual, expected, revision }: Difference): void {
  const { update, ci, root } = item.settings;
  const corrects = expected !== undefined;
  const mismatch = corrects ? failure(`${what} does not match; -u updates it`, { actual, expected }) : failure(
    `${what} does not exist, and none is written ${ci ? "when CI is set" : "for an xfail"}; run with -u:\n${actual}`,
  );
  if (item.expectsFailure || (!update && (corrects || ci))) throw mismatch;
  const { kind, file, change } = revision();
  file.digest ??= digestOf(file.bytes);
  item.revise(
    { kind, file: relativeId(root, file.path), digest: file.digest, corrects, change },
    corrects ? mismatch : undefined,
  );
}
