/** What items that run one after another need of their worker. Items that overlap run in lanes of their own. */

import type { WorkerContext } from "../context.ts";

export type Lane = Omit<WorkerContext, "unsent">;
