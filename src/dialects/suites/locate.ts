/** Finds the line at which a suite, test or hook was registered. A stack is costly, so the outline is tried first. */

import { getOrAdd } from "../../base/maps.ts";
import { textOfFunction } from "../../base/originals.ts";
import { userFrames } from "../../modules/positions.ts";
import type { Loading } from "../loading/state.ts";

export interface Site {
  /** In the collected file. */
  line?: number;
}

const AMBIGUOUS = 0;

export class Locator {
  readonly #path: string;
  readonly #linesByTitle = new Map<string, number>();
  /** By the text of the callback, so that a loop of tests costs one stack. Absent if lines must be exact. */
  readonly #sitesByCallback: Map<string, Site> | undefined;

  constructor({ realPath, outline, context }: Loading) {
    const { targets, reportFiles } = context.settings;
    const isExact = targets.some(({ line }) => line) || Object.values(reportFiles).some(Boolean);
    this.#path = realPath;
    this.#sitesByCallback = isExact ? undefined : new Map();
    for (const [title, line] of outline.titles) {
      this.#linesByTitle.set(title, this.#linesByTitle.has(title) ? AMBIGUOUS : line);
    }
  }

  find(title: string | undefined, callback: unknown): Site {
    const line = title === undefined ? undefined : this.#linesByTitle.get(title);
    if (line) return { line };
    const known = this.#sitesByCallback;
    if (line === AMBIGUOUS || !known || typeof callback !== "function") return this.#siteOfCall();
    const text = textOfFunction(callback);
    return getOrAdd(known, text, () => this.#siteOfCall());
  }

  #siteOfCall(): Site {
    return { line: userFrames(new Error()).find(({ file }) => file === this.#path)?.line };
  }
}
