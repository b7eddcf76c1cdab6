/** `--merge-reports`: replays report logs into the reporters, as if they were one run. */

import { ExitCode, type RunEvent } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import { replayLogs } from "../../report/log/merge.ts";
import { openReporters, type Output } from "../../report/mod.ts";
import { EventBus } from "./event_bus.ts";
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
  const eventBus = new EventBus([...plugins.all, ...reporters.map((event) => ({ hooks: { event } }))], settings);
  events.forEach(eventBus.emit);
  await eventBus.settle();
  eventBus.emit({ type: "finish", summary });
  await eventBus.settle();
  return summary.exitCode || (eventBus.errors > 0 ? ExitCode.failed : ExitCode.ok);
}
