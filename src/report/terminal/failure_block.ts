/** All that is printed when an item fails. Loaded by the first failure. */

import { oneLine } from "../../base/printable.ts";
import { type ItemResult, type Phase, type Summary, titleOf } from "../../model/events.ts";
import { failureText } from "../details.ts";
import { countParts, RUN_ID } from "../outcomes.ts";
import type { View } from "./view.ts";

const PLACES = { collect: "collecting", setup: "at setup of", call: "in", teardown: "at teardown of" };

function headingOf(result: ItemResult, phase: Phase, view: View): string {
  const title = view.id(titleOf(result));
  if (result.id === RUN_ID) return "ERROR outside the tests";
  return result.outcome === "error" ? `ERROR ${PLACES[phase]} ${title}` : title;
}

function stepCounts({ steps = [] }: ItemResult): string {
  const counts: Summary["counts"] = {};
  for (const { outcome } of steps) counts[outcome] = (counts[outcome] ?? 0) + 1;
  return steps.length > 1 ? `Steps: ${countParts(counts).map(([text]) => text).join(", ")}\n` : "";
}

function keptFolders({ keptFolders = [] }: ItemResult, { style }: View): string {
  return keptFolders.map((folder) => `${style.dim(`Kept folder: ${oneLine(folder)}`)}\n`).join("");
}

export function failureBlock(result: ItemResult, view: View): string {
  const { settings, style, screen } = view;
  if (settings.traceback === "no") return "";
  const phase = result.outcome === "error" && result.failures?.[0]?.phase || "call";
  const body = failureText(result, { ...settings, style, width: screen.width, phase, verbatim: !view.isTerminal });
  if (settings.traceback === "line") return `${body}\n`;
  const heading = style.bold(style.red(view.heading("_", headingOf(result, phase, view))));
  const rest = view.captured(result) + keptFolders(result, view);
  // An empty line shows where a block that is meant for pasting ends.
  const gap = rest && result.failures?.at(-1)?.error?.report ? "\n" : "";
  return `\n${heading}\n${stepCounts(result)}${body}\n${gap}${rest}\n`;
}

/** Names what Ctrl-C found running, with its output so far. */
export function interruptionBlock(running: Pick<ItemResult, "id" | "stdout" | "stderr">, view: View): string {
  const heading = view.style.bold(view.style.yellow(view.heading("_", `INTERRUPTED ${view.id(running.id)}`)));
  return `\n${heading}\n${view.captured(running)}\n`;
}

/** What a result holds beyond the part of it that was shown before a `--pdb` prompt. */
export function remainderBlock(result: ItemResult, shown: ItemResult, view: View): string {
  const failures = result.failures?.slice(shown.failures?.length) ?? [];
  const [stdout, stderr] = (["stdout", "stderr"] as const).map((stream) =>
    result[stream]?.slice(shown[stream]?.length)
  );
  const rest = { ...result, failures, stdout, stderr, steps: undefined };
  if (failures.length) return failureBlock(rest, view);
  return ["no", "line"].includes(view.settings.traceback) ? "" : view.captured(rest) + keptFolders(rest, view);
}
