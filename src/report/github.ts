/** Workflow commands for GitHub Actions: annotations, and a guard so that no text of a test is taken for one. */

import { resolve } from "node:path";
import { random } from "../base/originals.ts";
import { isWithin, relativeId } from "../base/paths.ts";
import { oneLine, printable } from "../base/printable.ts";
import { type Failure, type ItemResult, titleOf } from "../model/events.ts";
import type { Settings } from "../model/settings.ts";
import { plainDetails } from "./details.ts";
import { headline, runError } from "./outcomes.ts";
import type { Service } from "./terminal/screen.ts";

/** GitHub keeps no more of a message than this. */
const MOST_MESSAGE = 4096;
/** It shows no more error annotations for one step than this. */
export const MOST_ANNOTATIONS = 10;

function escape(text: string, signs: RegExp): string {
  return text.replace(signs, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`);
}

/** GitHub obeys `::` at the start of a line, after any spaces, and the older `##[` anywhere in it. */
function quote(lines: string): string {
  if (!/^[^\S\n]*::|##\[/m.test(lines)) return lines;
  const token = [random(), random()].map((number) => number.toString(36).slice(2)).join("");
  return `::stop-commands::${token}\n${lines}::${token}::\n`;
}

export function githubActions(settings: Settings, workspace: string | undefined): Service & { errorCount(): number } {
  let errorCount = 0;

  function command(name: string, message: string, at: { file?: string; line?: number }, title?: string): string {
    const path = at.file && resolve(settings.root, at.file);
    // GitHub looks for the file from the top of the repository, which may lie above the root.
    const file = path && workspace && isWithin(workspace, path) ? relativeId(workspace, path) : at.file;
    const properties = Object.entries({ file, line: file && at.line, title }).filter(([, value]) => value)
      .map(([key, value]) => `${key}=${escape(oneLine(String(value)), /[%:,]/g)}`).join(",");
    const kept = message.length > MOST_MESSAGE ? `${message.slice(0, MOST_MESSAGE - 3)}...` : message;
    return `::${name}${properties && ` ${properties}`}::${escape(kept, /[%\n]/g)}\n`;
  }

  /** Lists of annotations show only the start of each, so the error's own words come before the traceback. */
  function error(result: ItemResult, failure?: Failure): string {
    const thrown = failure?.error;
    const words = thrown?.frames?.length && !thrown.details?.length
      ? [thrown.name, thrown.message].filter(Boolean).join(": ")
      : failure?.message ?? headline(result);
    const details = thrown ? `\n\n${plainDetails({ ...result, failures: [failure] }, settings)}` : "";
    const annotation = command("error", printable(words) + details, failure?.file ? failure : result, titleOf(result));
    if (++errorCount !== MOST_ANNOTATIONS + 1) return annotation;
    const notice =
      `There are more errors than the ${MOST_ANNOTATIONS} that GitHub shows; see the job summary or the log.`;
    return annotation + command("notice", notice, {});
  }

  function errors(result: ItemResult): string {
    return result.failures?.map((failure) => error(result, failure)).join("") || error(result);
  }

  return {
    quote,
    errorCount: () => errorCount,
    annotate(event) {
      if (event.type === "item") return errors(event.result);
      if (event.type === "error") return errors(runError(event.failure));
      return event.type === "warning" ? command("warning", printable(event.warning.message), event.warning) : "";
    },
  };
}
