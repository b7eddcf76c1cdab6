/** Reads source files, and tells their kinds apart by name. */

import { readFileSync } from "node:fs";
import { decodeText, statOf } from "../base/files.ts";

export type Syntax = "js" | "jsx" | "ts" | "tsx";

export function isScript(path: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/.test(path);
}

export function isInPackage(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}

export const DEFAULT_NAMES = ["test_*", "*_test.*", "*.test.*", "*.spec.*"];

/** Whether a file is a test module or a conftest by the default names. */
export function hasTestName(path: string): boolean {
  return /(?:[\\/](?:test_[^\\/]*|conftest)|[._]test|\.spec)\.[cm]?[jt]sx?$/.test(path);
}

export function syntaxOf(path: string): Syntax {
  if (path.endsWith("x")) return path.endsWith("tsx") ? "tsx" : "jsx";
  return path.endsWith("ts") ? "ts" : "js";
}

/** A file's text, from UTF-8 or UTF-16, without a byte-order mark. */
export function readSource(path: string): string {
  const text = readFileSync(path, "utf8");
  // Reading as text is the faster way, and nearly always the right one.
  return /^.?[\ufeff\ufffd\0]/.test(text) ? decodeText(readFileSync(path)) : text;
}

/** In milliseconds. The coarsest file systems give one time to all the changes of two seconds. */
const CLOCK_STEP = 3000;

/** A text that differs after any change to the file. Nothing if the file is so new that a change might not show in it. */
export function stampOf(path: string, now: number): string | undefined {
  const stats = statOf(path);
  if (!stats || now - Math.max(stats.ctimeMs, stats.mtimeMs) < CLOCK_STEP) return undefined;
  return `${stats.ino} ${stats.size} ${stats.ctimeMs} ${stats.mtimeMs}`;
}

/** The line of an offset, counted from 1. */
export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}
