/** What a round is told, and what it answers: two files in the folder that `ROUND_VARIABLE` names. */

import type { Narrowing } from "../../select/narrowing.ts";

export interface RoundOrder {
  purpose: "run" | "collect";
  narrowing?: Narrowing;
  /** A trial runs on one worker, and leaves no trace: no output, no report file, no history. */
  isTrial?: boolean;
}

export interface RoundReport {
  /** Under `collect`, the selected items in their order. */
  ids: string[];
  failed: string[];
}
