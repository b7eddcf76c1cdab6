/** `--junitxml`: one test suite, in the shape that Jenkins and GitLab read. */

import { oneLine, plainLine, printable } from "../../base/printable.ts";
import type { ItemResult, Reporter } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import { plainDetails } from "../details.ts";
import { headline } from "../outcomes.ts";
import { uniqueCaseNames } from "./junit_names.ts";
import { ReportFile } from "./report_file.ts";
import { resultsReporter } from "./results.ts";

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

type Attributes = Record<string, string | number | undefined>;

function tag(name: string, attributes: Attributes): string {
  return `<${name}${attributesOf(attributes)}`;
}

function attributesOf(attributes: Attributes): string {
  let text = "";
  for (const key in attributes) {
    const value = attributes[key];
    if (value !== undefined) text += ` ${key}="${oneLine(String(value)).replace(/[&<>"]/g, (sign) => ENTITIES[sign])}"`;
  }
  return text;
}

function element(name: string, attributes: Attributes, text = ""): string {
  const content = printable(text).replace(/[&<>]/g, (sign) => ENTITIES[sign]);
  return tag(name, attributes) + (content ? `>${content}</${name}>` : "/>");
}

function verdictElement(result: ItemResult, settings: Settings): string | undefined {
  const message = plainLine(headline(result));
  const type = result.failures?.[0]?.error?.name || undefined;
  switch (result.outcome) {
    case "failed":
      return element("failure", { message, type }, plainDetails(result, settings));
    case "error":
      return element("error", { message, type }, plainDetails(result, settings));
    case "skipped":
      return element("skipped", { message });
    case "xfailed":
      return element("skipped", { message: `expected failure${message && `: ${message}`}` });
    case "flaky": {
      // Maven Surefire's element for an attempt that failed before a pass.
      const trace = element("stackTrace", {}, plainDetails(result, settings));
      return `${tag("flakyFailure", { message, type: type ?? "Error" })}>${trace}</flakyFailure>`;
    }
  }
}

/** All of a `<testcase>` but its names, which depend on the other cases. */
function restOfCase(result: ItemResult, settings: Settings): string {
  const { file, line, duration, stdout, stderr } = result;
  const start = attributesOf({ file: file || undefined, line, time: duration.toFixed(3) });
  const children = [
    verdictElement(result, settings),
    stdout && element("system-out", {}, stdout),
    stderr && element("system-err", {}, stderr),
  ].filter(Boolean);
  return children.length ? `${start}>\n      ${children.join("\n      ")}\n    </testcase>\n` : `${start}/>\n`;
}

export function junitReporter(path: string, settings: Settings): Reporter {
  const file = new ReportFile(path, "--junitxml");
  const cases: (Pick<ItemResult, "id" | "runtime"> & { rest: string })[] = [];
  const counts = { tests: 0, failures: 0, errors: 0, skipped: 0 };
  let timestamp: string | undefined;
  return resultsReporter({
    start({ time }) {
      timestamp = new Date(time).toISOString().slice(0, 19);
    },
    result(result) {
      counts.tests++;
      if (result.outcome === "failed") counts.failures++;
      if (result.outcome === "error") counts.errors++;
      if (result.outcome === "skipped" || result.outcome === "xfailed") counts.skipped++;
      cases.push({ id: result.id, runtime: result.runtime, rest: restOfCase(result, settings) });
    },
    finish({ duration }) {
      const whole = { name: "runner", ...counts, time: duration.toFixed(3) };
      file.add(`<?xml version="1.0" encoding="UTF-8"?>\n${tag("testsuites", { ...whole, skipped: undefined })}>\n`);
      file.add(`  ${tag("testsuite", { ...whole, timestamp })}>\n`);
      uniqueCaseNames(cases).forEach((names, i) => file.add(`    ${tag("testcase", names)}${cases[i].rest}`));
      file.close("  </testsuite>\n</testsuites>\n");
    },
  });
}
