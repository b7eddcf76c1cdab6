/** `--html`: one page that needs no network. Its script builds the list and the timeline from the results, as JSON. */

import { toJson } from "../../base/originals.ts";
import { oneLine, plainLine } from "../../base/printable.ts";
import { createStyle } from "../../base/style.ts";
import {
  ExitCode,
  isFailing,
  type ItemResult,
  type Reporter,
  type RunEvent,
  titleOf,
  type Warning,
} from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import { plainReport } from "../details.ts";
import { ReportFile } from "../files/report_file.ts";
import { resultsReporter } from "../files/results.ts";
import { OUTCOMES, totals } from "../outcomes.ts";
import colors from "./page/colors.js" with { type: "text" };
import dom from "./page/dom.js" with { type: "text" };
import list from "./page/list.js" with { type: "text" };
import main from "./page/main.js" with { type: "text" };
import styles from "./page/styles.css" with { type: "text" };
import timeline from "./page/timeline.js" with { type: "text" };
import { clipped, RowWriter } from "./rows.ts";

type Start = Extract<RunEvent, { type: "start" }>;

/** For a viewer that runs no scripts, as Jenkins by default does not. */
const MOST_PLAIN_FAILURES = 50;
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
/** The modules become one, so they have nothing to import. */
const SCRIPT = [dom, colors, list, timeline, main].join("\n").replace(/^import .*\n/gm, "");

function escape(text: string): string {
  return text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** With no `<` in it, nothing can end the element that holds it. */
function embedded(value: unknown): string {
  return toJson(value).replaceAll("<", "\\u003c");
}

function factsOf({ root, time, runner, host, seed }: Start): string {
  const when = `${new Date(time).toISOString().slice(0, 19).replace("T", " ")} UTC`;
  const facts = [oneLine(root), when, `runner ${runner} on ${host}`];
  return [...facts, ...seed === undefined ? [] : [`--shuffle=${seed}`]].join(" · ");
}

function warningsBlock(warnings: Warning[]): string {
  if (warnings.length === 0) return "";
  const lines = warnings.map(({ file, line, message }) => {
    const place = file === undefined ? "" : `${oneLine(file)}${line ? `:${line}` : ""}: `;
    return `<li>${escape(place + plainLine(message))}</li>`;
  });
  const title = `Warnings (${warnings.length})`;
  return `<details id="warnings"><summary>${title}</summary><ul>${lines.join("\n")}</ul></details>`;
}

function plainFailure(result: ItemResult, settings: Settings): string {
  const title = `${OUTCOMES[result.outcome].word} ${oneLine(titleOf(result))}`;
  return `<h2>${escape(title)}</h2><pre>${escape(clipped(plainReport(result, settings)))}</pre>`;
}

interface Page {
  headline: string;
  isGreen: boolean;
  start: Start | undefined;
  warnings: Warning[];
  plainFailures: string[];
}

function bodyOf({ headline, isGreen, start, warnings, plainFailures }: Page): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escape(headline)}</title>
<style>${styles}</style>
<header class="${isGreen ? "passed" : "failed"}">
<h1>${escape(headline)}</h1>
<p>${start ? escape(factsOf(start)) : ""}</p>
</header>
${warningsBlock(warnings)}
<main>
<p>The list of tests and the timeline need scripts. Without them, up to ${MOST_PLAIN_FAILURES} failures are shown.</p>
${plainFailures.join("\n")}
</main>
`;
}

export function htmlReporter(path: string, settings: Settings): Reporter {
  const file = new ReportFile(path, "--html");
  const writer = new RowWriter(settings);
  const rows: string[] = [];
  const warnings: Warning[] = [];
  const plainFailures: string[] = [];
  let start: Start | undefined;
  return resultsReporter({
    start: (event) => start = event,
    warning: (warning) => warnings.push(warning),
    result(result) {
      rows.push(embedded(writer.rowOf(result, start?.time ?? 0)));
      const isShown = isFailing(result.outcome) && plainFailures.length < MOST_PLAIN_FAILURES;
      if (isShown) plainFailures.push(plainFailure(result, settings));
    },
    finish(summary, extraCounts) {
      const stopped = summary.stopped ? ` (${plainLine(summary.stopped)})` : "";
      const headline = totals(summary, extraCounts, createStyle(false)) + stopped;
      file.add(bodyOf({ headline, isGreen: summary.exitCode === ExitCode.ok, start, warnings, plainFailures }));
      const run = { duration: summary.duration * 1000, ...writer.tables() };
      file.add(`<script type="application/json" id="data">{"run":${embedded(run)},"rows":[\n`);
      rows.forEach((row, i) => file.add(i === 0 ? row : `,\n${row}`));
      file.close(`\n]}</script>\n<script type="module">\n${SCRIPT}</script>\n</html>\n`);
    },
  });
}
