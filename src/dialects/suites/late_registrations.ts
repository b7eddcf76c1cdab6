/** Waits for the tests that a module leaves to a timer, a callback or a promise that it does not await. */

import { now, sleep } from "../../base/originals.ts";
import { relativeId } from "../../base/paths.ts";
import type { FileContext } from "../../plugins/hooks.ts";

/** Milliseconds: for a call that has not been made, and after the last one, in case it is in a loop. */
const LONGEST_WAIT = 1000;
const QUIET = 100;

type Lines = [first: number, last: number];

export class LateRegistrations {
  readonly #context: FileContext;
  #awaited: Lines[];
  #lastCall = 0;
  /** Whether the module has loaded, so that what registers now is late. */
  isOverdue = false;

  /** `expected` has the lines of the calls that may come late. */
  constructor(context: FileContext, expected: Lines[]) {
    this.#context = context;
    this.#awaited = expected;
  }

  /** Notes a call at a line of the module. */
  arrived(line = 0): void {
    this.#awaited = this.#awaited.filter(([first, last]) => line < first || line > last);
    this.#lastCall = now();
  }

  async wait(): Promise<void> {
    await sleep(0);
    this.isOverdue = true;
    const start = now();
    const waitLimit = () => this.#awaited.length > 0 ? LONGEST_WAIT : QUIET;
    while (now() < Math.max(start, this.#lastCall) + waitLimit() && now() < start + 10 * LONGEST_WAIT) await sleep(5);
    const { settings, path, warn } = this.#context;
    const message = "This call had not been made a second after its module loaded, which is too late to be " +
      "collected; wait for it with a top-level await";
    for (const [line] of this.#awaited) warn({ file: relativeId(settings.root, path), line, message });
  }
}
