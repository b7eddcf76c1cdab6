/** Readies a thread for importing the user's modules. */

import { installDialects } from "../dialects/install.ts";
import type { Settings } from "../model/settings.ts";
import { installLoader } from "../modules/loader.ts";
import { COUNTERS } from "../modules/measured.ts";
import { provideModule } from "../modules/provided.ts";
import { prepareIsolation } from "./isolation/mod.ts";
import * as api from "../mod.ts";

let isPrepared = false;

export function prepareToLoad(settings: Settings): void {
  // Under `-n 0` the coordinator and the worker share a thread.
  if (isPrepared) return;
  isPrepared = true;
  // Enough to reach the test's own frame from deep inside a library.
  Error.stackTraceLimit = 100;
  // Code that reads its command line, as a program under test may, must not find the runner's.
  process.argv.splice(2);
  installLoader(settings);
  provideModule("runner", () => api);
  installDialects();
  prepareIsolation();
  // Made now, so that isolation does not take it for something that a file has left.
  if (settings.coverage) Object.defineProperty(globalThis, COUNTERS, { value: {} });
}
