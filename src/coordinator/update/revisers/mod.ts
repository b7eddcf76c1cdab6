/** The table of those who can apply a `Revision`, by its `kind`. */

import type { Reviser } from "./types.ts";

export const REVISERS: Record<string, () => Promise<Reviser>> = {
  data: () => import("./data.ts"),
  snapshot: () => import("./snapshot.ts"),
  text: () => import("./text.ts"),
};
