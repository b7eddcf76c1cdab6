/** Turns a stack into frames that know whose code they are, with their lines in the TypeScript source. */

import { isAbsolute } from "node:path";
import { unlessThrows } from "../../base/errors.ts";
import { relativeId } from "../../base/paths.ts";
import { parseStack, type RawFrame } from "../../base/stack.ts";
import type { Frame } from "../../model/events.ts";
import { framePath, isOwnFile, sourcePosition } from "../../modules/positions.ts";
import { readSource } from "../../modules/source.ts";
import { UNNAMED_DEFAULT } from "../../modules/transform/function_text.ts";
import { excerptOf } from "./source.ts";

/** Makes the frames of one failure, reading each file once. */
export class FrameReader {
  #sources = new Map<string, string[] | undefined>();
  #seen = new Set<string>();

  constructor(private root: string) {}

  /** Outermost first. */
  read(stack: string, message: string): Frame[] {
    return parseStack(stack, message).reverse().map((raw) => this.#convert(raw));
  }

  /** A frame for a place that no stack names. */
  at(path: string, line: number | undefined, column?: number, name?: string): Frame {
    const file = relativeId(this.root, path);
    if (!this.#sources.has(path)) {
      this.#sources.set(path, unlessThrows(() => readSource(path))?.split(/\r\n|[\n\r\u2028\u2029]/));
    }
    const excerpt = excerptOf(this.#sources.get(path) ?? [], line ?? 0, column, name);
    // A recursion would store the same function a hundred times.
    const repeated = this.#seen.has(`${file}:${line}`);
    this.#seen.add(`${file}:${line}`);
    return {
      origin: /(^|\/)node_modules\//.test(file) ? "library" : "user",
      file,
      line,
      name: excerpt?.name ?? name ?? (/^\S/.test(excerpt?.lines.at(-1) ?? "") ? "<module>" : "<anonymous>"),
      source: repeated ? excerpt?.lines.slice(-1) : excerpt?.lines,
    };
  }

  #convert(raw: RawFrame): Frame {
    const path = framePath(raw.file);
    const name = plainName(raw.name);
    const outside = { file: raw.file, line: raw.line, name: name ?? "<anonymous>" };
    if (raw.line === undefined || !isAbsolute(path)) return { origin: "host", ...outside };
    if (isOwnFile(path)) return { origin: "runner", ...outside };
    const { line, column } = sourcePosition(raw.file, raw.line, raw.column ?? 1);
    const frame = this.at(path, line, column, name);
    // Libraries are often minified, and their frames are folded unless `--full-trace` is given.
    if (frame.origin === "library") frame.source = frame.source?.slice(-1);
    return frame;
  }
}

/** The same name on both hosts: Deno says `Stack.get top [as peek]` where Bun says `top`. */
function plainName(name: string | undefined): string | undefined {
  const plain = name?.replace(/ \[as .*\]$/, "").replace(/^([\w$<>]+\.)+(?=[#\w$<])/, "").replace(/^(get|set) /, "");
  if (plain === UNNAMED_DEFAULT) return "default";
  return plain === "<anonymous>" || plain === "" ? undefined : plain;
}
