/** Readies a thread for importing the user's modules. */

import { installDialects } from "../dialects/install.ts";
import { installLoader, provideModule } from "../load/mod.ts";
import * as api from "../mod.ts";
import type { Settings } from "../model/settings.ts";

export function prepareToLoad(settings: Settings): void {
  // Enough to reach the test's own frame from deep inside a library.
  Error.stackTraceLimit = 100;
  installLoader(settings);
  provideModule("runner", () => api);
  installDialects();
}
