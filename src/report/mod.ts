/** Opens the reporters that the settings ask for. Only the terminal's is loaded unasked. */

import { ExitCode, type Reporter, type RunEvent } from "../model/events.ts";
import type { Settings } from "../model/settings.ts";
import { terminalReporter } from "./terminal/mod.ts";
import type { Output } from "./terminal/screen.ts";

export type { Output };

/** Throws `UsageError` for a report that cannot be written. */
export async function openReporters(settings: Settings, output: Output): Promise<Reporter[]> {
  const { junit, tap, resultlog, html, log } = settings.reportFiles;
  const { GITHUB_ACTIONS, GITHUB_STEP_SUMMARY: summary, GITHUB_WORKSPACE: workspace } = output.env;
  const github = GITHUB_ACTIONS === "true"
    ? (await import("./github.ts")).githubActions(settings, workspace)
    : undefined;
  const reporters = [
    junit && (await import("./files/junit.ts")).junitReporter(junit, settings),
    tap && (await import("./files/tap.ts")).tapReporter(tap, settings),
    resultlog && (await import("./files/resultlog.ts")).resultlogReporter(resultlog, settings),
    html && (await import("./html/mod.ts")).htmlReporter(html, settings),
    github && summary &&
    (await import("./files/job_summary.ts")).jobSummaryReporter(summary, settings, github.errorCount),
    terminalReporter(settings, output, github),
    // Last, so that its `finish` can tell whether all the others were written.
    log && (await import("./log/writer.ts")).logReporter(log),
  ];
  return combineReporters(reporters.filter((reporter) => typeof reporter === "function"), output);
}

/** A reporter that throws sees nothing more, and makes the run red for those that finish after it. */
function combineReporters(reporters: Reporter[], output: Output): Reporter[] {
  const broken = new Set<Reporter>();

  function withReportFaults(event: Extract<RunEvent, { type: "finish" }>): RunEvent {
    const least = broken.size ? ExitCode.failed : output.isBroken ? ExitCode.interrupted : ExitCode.ok;
    return { type: "finish", summary: { ...event.summary, exitCode: event.summary.exitCode || least } };
  }

  return reporters.map((reporter) => (event) => {
    if (broken.has(reporter)) return;
    try {
      return reporter(event.type === "finish" ? withReportFaults(event) : event);
    } catch (error) {
      broken.add(reporter);
      throw error;
    }
  });
}
