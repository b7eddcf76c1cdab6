/** Finds where a suite, test or hook was registered. A stack is costly, so the source text is tried first. */

import { isAbsolute } from "node:path";
import { framePath, sourcePosition } from "../../load/positions.ts";
import type { Settings } from "../../model/settings.ts";
import { callers } from "./callers.ts";

export interface Site {
  /** In the collected file. */
  line?: number;
  /** The module whose code led to the call, if it is another than the collected file. */
  module?: string;
  /** Whether that code was the module's own body, as far as a stack can tell. */
  isTopLevel?: boolean;
}

/** A plain string as the first of several arguments, or as the `name` in an object. */
const TITLE = /(?:\(|\bname:)\s*(?:"([^"\\\n]*)"|'([^'\\\n]*)'|`([^`\\\n]*)`)\s*,/g;
const AMBIGUOUS = 0;

export class Locator {
  readonly #path: string;
  readonly #lines = new Map<string, number>();
  /** By the text of the callback, so that a loop of tests costs one stack. Absent if lines must be exact. */
  readonly #known: Map<string, Site> | undefined;

  /** `path` is the real path of the collected file. */
  constructor(path: string, text: string, { targets, reportFiles }: Settings) {
    this.#path = path;
    const isExact = targets.some(({ line }) => line) || Object.values(reportFiles).some(Boolean);
    this.#known = isExact ? undefined : new Map();
    let line = 1;
    let end = text.indexOf("\n");
    for (const match of text.matchAll(TITLE)) {
      for (; end >= 0 && end < match.index; end = text.indexOf("\n", end + 1)) line++;
      const title = match[1] ?? match[2] ?? match[3];
      this.#lines.set(title, this.#lines.has(title) ? AMBIGUOUS : line);
    }
  }

  find(title: string | undefined, callback: unknown): Site {
    const line = title === undefined ? undefined : this.#lines.get(title);
    if (line) return { line };
    if (line === AMBIGUOUS || !this.#known || typeof callback !== "function") return siteOfCall(this.#path);
    const text = Function.prototype.toString.call(callback);
    if (!this.#known.has(text)) this.#known.set(text, siteOfCall(this.#path));
    return this.#known.get(text)!;
  }
}

/** The names of the hosts' frames that load a CommonJS module. */
const REQUIRE = /require|_compile|^anonymous$/i;

/** Reads the present stack. `path` is the collected file, if there is one. */
export function siteOfCall(path?: string): Site {
  const frames = callers().map((frame) => ({ ...frame, path: framePath(frame.file) }));
  const own = frames.find((frame) => frame.path === path);
  // A module's top-level code is at the bottom of the stack, or just above the `require` that loads it.
  const loader = frames.findIndex(({ name = "", path }) => !isAbsolute(path) && REQUIRE.test(name));
  const bottom = frames.slice(0, loader < 0 ? undefined : loader).findLast(({ path }) => isAbsolute(path));
  const line = own?.line && sourcePosition(own.file, own.line, own.column ?? 1).line;
  if (!bottom || bottom.path === path) return { line };
  return { line, module: bottom.path, isTopLevel: bottom.name?.endsWith("<anonymous>") ?? true };
}
