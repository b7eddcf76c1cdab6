/** The runtimes of a run, and what changes in the events when there are several. */

import { checksum } from "../../base/digest.ts";
import { toJson } from "../../base/originals.ts";
import { runtime } from "../../host/runtime.ts";
import type { RunEvent, ShardRecord } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";

export interface ChosenRuntime {
  /** `Node 22.15.0`. */
  name: string;
  /** Those of the run, with this runtime alone. */
  settings: Settings;
  /** What its results carry. Absent if the run has no other runtime. */
  label?: string;
}

/** Throws `UsageError` if one of them cannot be used. */
export async function chooseRuntimes(settings: Settings): Promise<ChosenRuntime[]> {
  if (settings.runtimes.length === 0) return [{ name: runtime.name, settings }];
  const { findRuntime, labelsOf } = await import("../pools/installed.ts");
  const found = settings.runtimes.map((program) => findRuntime(program, settings));
  const labels = found.length > 1 ? labelsOf(found) : [];
  return found.map(({ name, program }, at) => (
    { name, settings: { ...settings, runtimes: [program] }, label: labels[at] }
  ));
}

/** Makes a fault say on which runtime it happened. */
export function labelled(event: RunEvent, label: string | undefined): RunEvent {
  if (label === undefined) return event;
  if (event.type === "paused") return { ...event, result: { ...event.result, runtime: label } };
  if (event.type !== "error") return event;
  const place = event.failure.label ? `${event.failure.label}, on ${label}` : `on ${label}`;
  return { ...event, failure: { ...event.failure, label: place } };
}

/** Each runtime collects and splits the items by itself, and shards belong together only if they agree on all. */
export function joinShards(shards: readonly (ShardRecord | undefined)[]): ShardRecord | undefined {
  const [first] = shards;
  return first && shards.length > 1
    ? { ...first, digest: checksum(toJson(shards.map((each) => each?.digest))) }
    : first;
}
