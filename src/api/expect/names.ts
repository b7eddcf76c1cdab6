/** A test's full name as each runner spells it, in snapshot files and for custom matchers. */

import type { ItemContext } from "../../model/nodes.ts";
import { titlesOf } from "../file_settings.ts";
import type { Flavor } from "./types.ts";

export function testName(item: ItemContext, flavor: Flavor): string {
  return (titlesOf(item) ?? item.id.split("::").slice(1)).join(flavor === "vitest" ? " > " : " ");
}
