/** The job summary of GitHub Actions, in Markdown. */

import { fit, oneLine, plainLine } from "../../base/printable.ts";
import { createStyle } from "../../base/style.ts";
import { count } from "../../base/text.ts";
import { ExitCode, isFailing, type ItemResult, type Reporter } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import { plainReport } from "../details.ts";
import { headline, OUTCOMES, totals } from "../outcomes.ts";
import { ReportFile } from "./report_file.ts";
import { resultsReporter } from "./results.ts";

/** GitHub drops a summary of over 1 MiB. Even at three bytes a character, these limits stay below that. */
const MOST_ENTRIES = 50;
const MOST_DETAILS = 4000;
const MOST_IN_LINE = 300;

/** Inside a block of HTML, Markdown is not read; inside `code`, GitHub makes no links, mentions or emoji either. */
function code(text: string): string {
  return `<code>${fit(text, MOST_IN_LINE).replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)}</code>`;
}

function fenced(text: string): string {
  const half = MOST_DETAILS / 2;
  const kept = text.length > MOST_DETAILS ? `${text.slice(0, half)}\n[...]\n${text.slice(-half)}` : text;
  const fence = "`".repeat(Math.max(2, ...(kept.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return `${fence}text\n${kept}\n${fence}`;
}

function entry(result: ItemResult, settings: Settings): string {
  const title = `${OUTCOMES[result.outcome].word} ${code(oneLine(result.id))}<br>${code(plainLine(headline(result)))}`;
  return `<details><summary>${title}</summary>\n\n${fenced(plainReport(result, settings))}\n\n</details>\n\n`;
}

export function jobSummaryReporter(path: string, settings: Settings): Reporter {
  const file = new ReportFile(path, "GITHUB_STEP_SUMMARY", "a");
  const extraCounts = { focused: 0, runErrors: 0 };
  const failing: ItemResult[] = [];
  const flaky: ItemResult[] = [];
  let listed = false;
  let entries = 0;
  const report = resultsReporter({
    result(result) {
      const list = isFailing(result.outcome) ? failing : result.outcome === "flaky" ? flaky : undefined;
      if (list) entries++;
      if (list && list.length < MOST_ENTRIES) list.push(result);
    },
    finish(summary) {
      if (listed && entries === 0) return file.close();
      const sign = summary.exitCode === ExitCode.ok ? "✅" : "❌";
      const shown = [...failing, ...flaky].slice(0, MOST_ENTRIES).map((result) => entry(result, settings));
      const more = entries > shown.length ? `The log has ${count(entries - shown.length, "more result")}.\n` : "";
      file.close(`\n### ${sign} ${totals(summary, extraCounts, createStyle(false))}\n\n${shown.join("")}${more}`);
    },
  });
  return (event) => {
    if (event.type === "collected") extraCounts.focused = event.focused;
    if (event.type === "error") extraCounts.runErrors++;
    listed ||= event.type === "listing";
    return report(event);
  };
}
