/** Finds the line at which a suite, test or hook was registered. A stack is costly, so the outline is tried first. */

import { getOrAdd } from "../../base/maps.ts";
import { textOfFunction } from "../../base/originals.ts";
import { userFrames } from "../../modules/positions.ts";
import type { Loading } from "../loading/state.ts";

export interface Site {
  /** In the collected file. */
  line?: number;
}

/** The first and the last line of a call. */
type Span = [first: number, last: number];

export class Locator {
  readonly #path: string;
  readonly #spansByTitle = new Map<string, Span[]>();
  /** By the text of the callback, so that a loop of tests costs one stack. Absent if lines must be exact. */
  readonly #sitesByCallback: Map<string, Site> | undefined;

  constructor({ realPath, outline, context }: Loading) {
    const { targets, reportFiles } = context.settings;
    const isExact = targets.some(({ line }) => line) || Object.values(reportFiles).some(Boolean);
    this.#path = realPath;
    this.#sitesByCallback = isExact ? undefined : new Map();
    for (const [title, first, last] of outline.titles) {
      getOrAdd(this.#spansByTitle, title, () => []).push([first, last]);
    }
  }

  find(title: string | undefined, callback: unknown, suite: Site & { title: string }): Site {
    const spans = title === undefined ? undefined : this.#spansByTitle.get(title);
    if (spans?.length === 1) return { line: spans[0][0] };
    const known = this.#sitesByCallback;
    if (spans && known) return this.#siteInside(suite, spans) ?? this.#siteOfCall();
    if (!known || typeof callback !== "function") return this.#siteOfCall();
    const text = textOfFunction(callback);
    return getOrAdd(known, text, () => this.#siteOfCall());
  }

  /** Many suites of a file may have a test of one title. The one that is meant is written inside its suite's call. */
  #siteInside({ title, line }: Site & { title: string }, spans: Span[]): Site | undefined {
    const around = this.#spansByTitle.get(title)?.find(([first]) => first === line);
    const inside = around ? spans.filter(([first]) => first > around[0] && first <= around[1]) : [];
    return inside.length === 1 ? { line: inside[0][0] } : undefined;
  }

  #siteOfCall(): Site {
    return { line: userFrames(new Error()).find(({ file }) => file === this.#path)?.line };
  }
}
