/** The job summary of GitHub Actions, in Markdown. */

import { fit, oneLine, plainLine } from "../../base/printable.ts";
import { createStyle } from "../../base/style.ts";
import { count } from "../../base/text.ts";
import { ExitCode, isFailing, type ItemResult, type Reporter, titleOf } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import { plainReport } from "../details.ts";
import { MOST_ANNOTATIONS } from "../github.ts";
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
  const title = `${OUTCOMES[result.outcome].word} ${code(oneLine(titleOf(result)))}<br>${
    code(plainLine(headline(result)))
  }`;
  return `<details><summary>${title}</summary>\n\n${fenced(plainReport(result, settings))}\n\n</details>\n\n`;
}

function annotationsNote(annotations: number): string {
  if (annotations <= MOST_ANNOTATIONS) return "";
  return `GitHub shows only ${MOST_ANNOTATIONS} of this step's ${annotations} error annotations.\n\n`;
}

/** `annotations` gives the number of error annotations so far. */
export function jobSummaryReporter(path: string, settings: Settings, annotations: () => number): Reporter {
  const file = new ReportFile(path, "GITHUB_STEP_SUMMARY", "a");
  const failing: ItemResult[] = [];
  const flaky: ItemResult[] = [];
  let entries = 0;
  return resultsReporter({
    result(result) {
      const list = isFailing(result.outcome) ? failing : result.outcome === "flaky" ? flaky : undefined;
      if (list) entries++;
      if (list && list.length < MOST_ENTRIES) list.push(result);
    },
    finish(summary, extraCounts) {
      if (extraCounts.listed !== undefined && entries === 0) return file.close();
      const sign = summary.exitCode === ExitCode.ok ? "✅" : "❌";
      const heading = `\n### ${sign} ${totals(summary, extraCounts, createStyle(false))}\n\n`;
      const shown = [...failing, ...flaky].slice(0, MOST_ENTRIES).map((result) => entry(result, settings));
      const more = entries > shown.length ? `The log has ${count(entries - shown.length, "more result")}.\n` : "";
      file.close(heading + annotationsNote(annotations()) + shown.join("") + more);
    },
  });
}
