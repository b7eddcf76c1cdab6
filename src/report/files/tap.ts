/** `--tap`: the Test Anything Protocol, version 13, with the plan at the end. */

import { toJson } from "../../base/originals.ts";
import { oneLine, plainLine } from "../../base/printable.ts";
import { isFailing, type ItemResult, type Outcome, type Reporter, titleOf } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import { plainReport } from "../details.ts";
import { headline } from "../outcomes.ts";
import { ReportFile } from "./report_file.ts";
import { resultsReporter } from "./results.ts";

const DIRECTIVES: Partial<Record<Outcome, string>> = { skipped: "SKIP", xfailed: "TODO", xpassed: "TODO" };

/** A bare `#` would let a name such as `x # TODO` turn a failure into an expected one. */
function escape(text: string): string {
  return text.replace(/[\\#]/g, "\\$&");
}

/** JSON strings are YAML too, and unlike block scalars they are read alike by the small parsers in TAP tools. */
function diagnostics(result: ItemResult, settings: Settings): string {
  const failure = result.failures?.[0];
  const at = failure?.file ? failure : result;
  const lines = [
    "---",
    `message: ${toJson(plainLine(headline(result)))}`,
    `outcome: ${result.outcome}`,
    ...at.file ? [`file: ${toJson(oneLine(at.file))}`] : [],
    ...at.line ? [`line: ${at.line}`] : [],
    "details:",
    ...plainReport(result, settings).split("\n").map((line) => `  - ${toJson(line)}`),
    "...",
  ];
  return lines.map((line) => `  ${line}\n`).join("");
}

export function tapReporter(path: string, settings: Settings): Reporter {
  const file = new ReportFile(path, "--tap");
  let points = 0;
  return resultsReporter({
    start: () => file.flush("TAP version 13\n"),
    result(result) {
      const { outcome } = result;
      const status = isFailing(outcome) || outcome === "xfailed" ? "not ok" : "ok";
      const directive = DIRECTIVES[outcome] ? ` # ${DIRECTIVES[outcome]} ${escape(plainLine(headline(result)))}` : "";
      file.add(`${status} ${++points} - ${escape(oneLine(titleOf(result)))}${directive.trimEnd()}\n`);
      if (isFailing(outcome) || outcome === "flaky") file.flush(diagnostics(result, settings));
    },
    finish: () => file.close(points ? `1..${points}\n` : "1..0 # SKIP no tests ran\n"),
  });
}
