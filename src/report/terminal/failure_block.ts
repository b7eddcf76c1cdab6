/** All that is printed when an item fails. Loaded by the first failure. */

import type { ItemResult, Summary } from "../../model/events.ts";
import { failureText } from "../details.ts";
import { countParts, RUN_ID } from "../outcomes.ts";
import { oneLine, printable } from "../printable.ts";
import type { View } from "./view.ts";

function titleOf(result: ItemResult, view: View): string {
  if (result.id === RUN_ID) return "ERROR outside the tests";
  if (result.outcome !== "error") return view.id(result.id);
  return `ERROR ${result.failures?.[0]?.phase === "collect" ? "collecting" : "in"} ${view.id(result.id)}`;
}

function stepCounts({ steps = [] }: ItemResult): string {
  const counts: Summary["counts"] = {};
  for (const { outcome } of steps) counts[outcome] = (counts[outcome] ?? 0) + 1;
  return steps.length > 1 ? `Steps: ${countParts(counts).map(([text]) => text).join(", ")}\n` : "";
}

export function failureBlock(result: ItemResult, view: View): string {
  const { settings: { traceback, fullTrace, verbosity, color }, style, screen } = view;
  if (traceback === "no") return "";
  const body = printable(failureText(result, { traceback, fullTrace, verbosity, style, width: screen.width }), color);
  if (traceback === "line") return `${body}\n`;
  const heading = style.bold(style.red(view.heading("_", titleOf(result, view))));
  const kept = (result.keptFolders ?? []).map((folder) => `${style.dim(`Kept folder: ${oneLine(folder)}`)}\n`).join("");
  const rest = view.captured(result) + kept;
  // An empty line shows where a block that is meant for pasting ends.
  const gap = rest && /^Actual:$/m.test(printable(body)) ? "\n" : "";
  return `\n${heading}\n${stepCounts(result)}${body}\n${gap}${rest}\n`;
}
