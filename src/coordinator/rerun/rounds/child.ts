/** The other side of a round: the process that was started to run it. */

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseJson, toJson } from "../../../base/originals.ts";
import { isFailing, type Reporter } from "../../../model/events.ts";
import { idOf } from "../../../model/listing.ts";
import type { Settings } from "../../../model/settings.ts";
import type { RoundOrder, RoundReport } from "./types.ts";

export function joinRound(
  folder: string,
  given: Settings,
): { order: RoundOrder; settings: Settings; reporter: Reporter } {
  const order: RoundOrder = parseJson(readFileSync(join(folder, "order.json"), "utf8"));
  const report: RoundReport = { ids: [], failed: [] };
  // The first process has turned `--changed` into the narrowing already.
  const settings: Settings = { ...given, changed: undefined, ...order.isTrial && forTrial(given) };
  const reporter: Reporter = (event) => {
    if (event.type === "listing") {
      report.ids = event.files.flatMap((file) => file.items.map((item) => idOf(file, item)));
    } else if (event.type === "item" && isFailing(event.result.outcome)) report.failed.push(event.result.id);
    else if (event.type === "finish") writeFileSync(join(folder, "report.json"), toJson(report));
  };
  return { order, settings, reporter };
}

function forTrial({ workers }: Settings): Partial<Settings> {
  return { workers: workers === 0 ? 0 : 1, maxfail: 0, retries: 0, pdb: false, coverage: undefined, transports: [] };
}
