/** Prints the frames of a traceback: the user's in full, and those of libraries and of a recursion folded. */

import type { Style } from "../../base/style.ts";
import { count } from "../../base/text.ts";
import type { Frame } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import { clip, showInvisible } from "../../values/strings.ts";

export interface TracebackOptions extends Pick<Settings, "traceback" | "fullTrace" | "verbosity" | "color"> {
  style: Style;
  width: number;
}

/** The most functions that may take part in a recursion for it to be folded. */
const MAX_CYCLE = 12;

export function placeOf({ file, line }: { file: string; line?: number }, style: Style): string {
  return style.cyan(showControls(file)) + (line === undefined ? "" : `:${line}`);
}

/** A user's text, with no character that a terminal would act on. */
export function showControls(text: string): string {
  return text.replace(/(?!\t)\p{Cc}/gu, showInvisible);
}

export function renderFrames(all: Frame[], options: TracebackOptions): string[] {
  if (options.fullTrace) return all.flatMap((frame) => renderFrame(frame, options));
  const frames = all.filter(({ origin }) => origin === "user" || origin === "library");
  const lines = [];
  for (let at = 0; at < frames.length;) {
    let end = at;
    while (frames[end]?.origin === "library") end++;
    if (end > at) {
      lines.push(options.style.dim(foldLibraries(frames.slice(at, end))));
      at = end;
      continue;
    }
    const { length, repeats } = findCycle(frames, at);
    for (const frame of frames.slice(at, at + length)) lines.push(...renderFrame(frame, options));
    if (repeats > 0) {
      const what = length === 1 ? "the frame above repeats" : `the ${length} frames above repeat`;
      // A stack that starts inside the recursion was cut short by the host.
      lines.push(options.style.dim(`... ${what} ${at === 0 ? "many more times" : count(repeats, "more time")}`));
    }
    at += length * (repeats + 1);
  }
  return lines;
}

function foldLibraries(frames: Frame[]): string {
  const names = new Set(frames.map(({ file }) => /.*node_modules\/((@[^/]+\/)?[^/]+)/.exec(file)?.[1]));
  return `... ${count(frames.length, "frame")} in node_modules (${clip([...names].join(", "), 40)})`;
}

/** The shortest run of frames from `start` that follows itself at least twice more; else the one frame. */
function findCycle(frames: Frame[], start: number): { length: number; repeats: number } {
  for (let length = 1; length <= MAX_CYCLE; length++) {
    let end = start + length;
    while (frames[end]?.file === frames[end - length]?.file && frames[end]?.line === frames[end - length]?.line) {
      if (++end >= frames.length) break;
    }
    const repeats = Math.floor((Math.min(end, frames.length) - start) / length) - 1;
    if (repeats >= 2) return { length, repeats };
  }
  return { length: 1, repeats: 0 };
}

function renderFrame(frame: Frame, { traceback, style, width }: TracebackOptions): string[] {
  const heading = `${placeOf(frame, style)}: in ${showControls(frame.name)}`;
  const source = (frame.source ?? []).map((line) => showControls(line.replaceAll("\t", "  ")));
  if (source.length === 0) return [heading];
  if (traceback !== "long") return [heading, `    ${clip(source.at(-1)!.trim(), Math.max(2 * width - 4, 80))}`];
  const margin = Math.min(...source.filter(Boolean).map((line) => line.length - line.trimStart().length));
  const lines = source.map((line) => line.slice(margin));
  return [heading, ...lines.slice(0, -1).map((line) => line && `    ${line}`), style.bold(`>   ${lines.at(-1)}`)];
}
