/** `--merge-reports`: replays report logs into the reporters, as if they were one run. */

import { ExitCode, type RunEvent } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import { replayLogs } from "../../report/log/merge.ts";
import { openReporters, type Output } from "../../report/mod.ts";
import { Audience } from "./event_bus.ts";
import type { CoordinatorPlugins } from "./plugins.ts";

export async function mergeReports(
  logs: string[],
  settings: Settings,
  terminal: Output,
  plugins: CoordinatorPlugins,
): Promise<ExitCode> {
  // Read first, so that logs which are refused leave earlier report files as they were.
  const events: RunEvent[] = [];
  const summary = await replayLogs(logs, (event) => events.push(event));
  const reporters = await openReporters(settings, terminal);
  const audience = new Audience([...plugins.all, ...reporters.map((event) => ({ hooks: { event } }))], settings);
  events.forEach(audience.emit);
  await audience.settle();
  audience.emit({ type: "finish", summary });
  await audience.settle();
  return summary.exitCode || (audience.errors > 0 ? ExitCode.failed : ExitCode.ok);
}
