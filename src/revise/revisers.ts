/** The table of those who can apply a `Revision`, by its `kind`. */

import type { Reviser } from "./reviser.ts";

export const REVISERS: Record<string, () => Promise<Reviser>> = {
  data: () => import("./data_reviser.ts"),
  snapshot: () => import("./snapshot_reviser.ts"),
  text: () => import("./text_reviser.ts"),
};
