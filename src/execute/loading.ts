/** Readies a thread for importing the user's modules. */

import { installDialects } from "../dialects/install.ts";
import { installLoader, provideModule } from "../load/mod.ts";
import * as api from "../mod.ts";
import type { Settings } from "../model/settings.ts";

export function prepareToLoad(settings: Settings): void {
  // Enough to reach the test's own frame from deep inside a library.
  Error.stackTraceLimit = 100;
  // Code that reads its command line, as a program under test may, must not find the runner's.
  process.argv.splice(2);
  installLoader(settings);
  provideModule("runner", () => api);
  installDialects();
}
