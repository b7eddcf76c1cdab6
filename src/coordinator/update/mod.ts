/** The coordinator's side of updating: gathers what items ask for, writes each file once, and reports the outcomes. */

import { readFileSync, realpathSync } from "node:fs";
import { resolve } from "node:path";
import { digestOf } from "../../base/digest.ts";
import { codeOf, messageOf, unlessThrows } from "../../base/errors.ts";
import { writeAtomically } from "../../base/files.ts";
import { relativeId } from "../../base/paths.ts";
import { createStyle } from "../../base/style.ts";
import type { ItemResult, Revision, RunEvent } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import type { openAsker } from "./ask.ts";
import type { Reviser } from "./revisers/types.ts";

/** By the `kind` of a revision. */
const REVISERS: Record<string, () => Promise<Reviser>> = {
  data: () => import("./revisers/data.ts"),
  snapshot: () => import("./revisers/snapshot.ts"),
  text: () => import("./revisers/text.ts"),
};

/** One revision, and the result that waits for it. */
interface Request {
  revision: Revision;
  result: ItemResult;
}

export function openRevisions(settings: Settings, emit: (event: RunEvent) => void) {
  const style = createStyle(settings.color);
  const requests: Request[] = [];
  const waiting: ItemResult[] = [];
  /** Results whose corrections were not all written, with the reason where the user does not know it. */
  const unwritten = new Map<ItemResult, string | undefined>();
  const patches: string[] = [];
  let asker: ReturnType<typeof openAsker> | undefined;
  let interrupted: AbortSignal | undefined;

  /** Takes a result that has `revisions`. Its `item` event is emitted once its outcome is certain. */
  function add({ revisions = [], ...result }: ItemResult): void {
    // An item that went wrong in some other way would not pass with its corrections either.
    const updated = result.outcome === "updated";
    for (const revision of revisions) if (updated || !revision.corrects) requests.push({ revision, result });
    if (updated) waiting.push(result);
    else emit({ type: "item", result });
  }

  function leave(some: Request[], why?: string): void {
    for (const { revision, result } of some) if (revision.corrects) unwritten.set(result, why);
  }

  async function reviseFile(path: string, all: Request[]): Promise<void> {
    const name = relativeId(settings.root, path);
    const reviser = await REVISERS[all[0].revision.kind]();
    const decisions = reviser.decide(changesOf(all));
    leave(all.filter((_, i) => decisions[i] === "disputed"), "another run of this case needs other output");
    let chosen = all.filter((_, i) => decisions[i] === "write");
    if (chosen.length === 0) return;
    try {
      const before = readUnchanged(path, chosen);
      if (settings.update === "ask" && !interrupted?.aborted) chosen = await choose(name, before, chosen, reviser);
      if (interrupted?.aborted) return leave(chosen, "the run was interrupted");
      if (chosen.length === 0) return;
      const after = reviser.revise(before, changesOf(chosen));
      if (digestOf(after) === chosen[0].revision.digest) return;
      if (settings.update === "diff") {
        patches.push((await import("./patch.ts")).patchOf(name, before, after, style));
        return leave(chosen);
      }
      // The user may have taken a while to answer.
      readUnchanged(path, chosen);
      writeAtomically(path, after);
    } catch (error) {
      leave(chosen, messageOf(error));
      const message = `Cannot update "${name}": ${messageOf(error)}`;
      emit({ type: "error", failure: { phase: "teardown", message, file: name } });
    }
  }

  /** Asks once for each item that has corrections, in the order of the file. */
  async function choose(name: string, before: Uint8Array | undefined, all: Request[], reviser: Reviser) {
    const { readablePatchOf } = await import("./patch.ts");
    asker ??= (await import("./ask.ts")).openAsker(style, interrupted);
    const chosen = all.filter(({ revision }) => !revision.corrects);
    const byItem = Map.groupBy(all.filter(({ revision }) => revision.corrects), ({ result }) => result);
    for (const [result, own] of [...byItem].sort(([a], [b]) => (a.line ?? 0) - (b.line ?? 0))) {
      const patch = () => readablePatchOf(name, before, reviser.revise(before, changesOf(own)), style);
      if (await asker.accepts(result.id, patch)) chosen.push(...own);
      else leave(own);
    }
    return chosen;
  }

  /** Writes the files. Once `signal` is aborted, no more are written: Ctrl-C is how one calls an update off. */
  async function finish(signal?: AbortSignal): Promise<void> {
    interrupted = signal;
    const reals = new Map<string, string>();
    for (const { revision: { file } } of requests) if (!reals.has(file)) reals.set(file, realPath(settings.root, file));
    const byFile = Map.groupBy(requests.splice(0), ({ revision }) => reals.get(revision.file)!);
    try {
      for (const path of [...byFile.keys()].sort()) await reviseFile(path, byFile.get(path)!);
    } finally {
      asker?.close();
    }
    for (const result of waiting.splice(0)) {
      emit({ type: "item", result: unwritten.has(result) ? asFailed(result, unwritten.get(result)) : result });
    }
    if (patches.length > 0) emit({ type: "summary", text: patches.splice(0).join("\n") });
  }

  return { add, finish };
}

function changesOf(requests: Request[]): unknown[] {
  return requests.map(({ revision }) => revision.change);
}

/** Two names may lead to one file, which must still be written once. */
function realPath(root: string, file: string): string {
  return unlessThrows(() => realpathSync(resolve(root, file))) ?? resolve(root, file);
}

function readUnchanged(path: string, requests: Request[]): Uint8Array | undefined {
  let bytes: Uint8Array | undefined;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
  }
  const digest = digestOf(bytes);
  if (requests.every(({ revision }) => revision.digest === digest)) return bytes;
  throw new Error("the file changed during the run; run the update again");
}

function asFailed(result: ItemResult, why: string | undefined): ItemResult {
  const failures = result.failures ?? [];
  const { file, line } = result;
  const reason = why === undefined ? [] : [{ phase: "call" as const, message: `Not updated: ${why}`, file, line }];
  return { ...result, outcome: "failed", message: failures[0]?.message, failures: [...failures, ...reason] };
}
