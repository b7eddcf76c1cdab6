/** `--resultlog`: a letter and an id on each line, with the details below it, indented by a space. */

import { oneLine, printable } from "../../base/printable.ts";
import { isFailing, type Reporter, titleOf } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import { plainReport } from "../details.ts";
import { headline, OUTCOMES } from "../outcomes.ts";
import { ReportFile } from "./report_file.ts";
import { resultsReporter } from "./results.ts";

export function resultlogReporter(path: string, settings: Settings): Reporter {
  const file = new ReportFile(path, "--resultlog");
  return resultsReporter({
    result(result) {
      const failing = isFailing(result.outcome);
      const details = failing ? plainReport(result, settings) : printable(headline(result));
      const indented = details && ` ${details.replaceAll("\n", "\n ")}\n`;
      file.add(`${OUTCOMES[result.outcome].letter} ${oneLine(titleOf(result))}\n${indented}`);
      if (failing) file.flush();
    },
    finish: () => file.close(),
  });
}
