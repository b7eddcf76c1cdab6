/** The coordinator's side of coverage: the table, the report files and the threshold. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import type { CoverageMap } from "istanbul-lib-coverage";
import { messageOf } from "../base/errors.ts";
import { writeAtomically } from "../base/files.ts";
import { relativeId } from "../base/paths.ts";
import { createStyle, type Style } from "../base/style.ts";
import type { RunEvent } from "../model/events.ts";
import type { Settings } from "../model/settings.ts";
import { readSource } from "../modules/source.ts";
import { mergeCoverage } from "./merge.ts";
import type { FilePart } from "./mod.ts";
import istanbul, { type ReportBase } from "istanbul-lib-report";
import CoberturaReport from "istanbul-reports/lib/cobertura/index.js";
import LcovReport from "istanbul-reports/lib/lcovonly/index.js";
import TextReport from "istanbul-reports/lib/text/index.js";

type Kind = NonNullable<Settings["coverage"]>["reports"][number];

const MAIN_FILES = { lcov: "lcov.info", html: "index.html", cobertura: "cobertura-coverage.xml" };
const PIPE_WIDTH = 120;
const COLOURS: Record<string, keyof Style> = { low: "red", medium: "yellow", high: "green" };

/** Keeps in memory the files that a reporter writes, by their paths in its folder. The terminal's is named "". */
function render(report: ReportBase, coverageMap: CoverageMap, style: Style, isFlat = false): Map<string, string> {
  const files = new Map<string, string>();
  const context = istanbul.createContext({
    coverageMap,
    sourceFinder: readSource,
    defaultSummarizer: isFlat ? "flat" : "pkg",
  });
  context.data.writer = {
    writeFile(name: string | null) {
      const write = (text: string) => files.set(name ?? "", (files.get(name ?? "") ?? "") + text);
      write("");
      return {
        write,
        println: (line: string) => write(`${line}\n`),
        colorize: (text: string, level: string) => level in COLOURS ? style[COLOURS[level]](text) : text,
        close() {},
      };
    },
  };
  report.execute(context);
  return files;
}

/** Makes one report, and returns what to say of it. */
async function makeReport(kind: Kind, settings: Settings, map: CoverageMap): Promise<string> {
  const style = createStyle(settings.color);
  if (kind === "term") {
    if (map.files().length === 0) return "Coverage: there is no source file to measure";
    const table = render(new TextReport({ maxCols: process.stdout.columns || PIPE_WIDTH }), map, style, true).get("")!;
    return table.replace(/ +$/gm, "").trimEnd();
  }
  const options = { projectRoot: settings.root };
  const report = kind === "html"
    ? new (await import("./html.ts")).BundledHtmlReport()
    : kind === "lcov"
    ? new LcovReport(options)
    : new CoberturaReport(options);
  const folder = join(settings.root, "coverage");
  for (const [name, text] of render(report, map, style)) writeAtomically(join(folder, name), text);
  return `Coverage written to ${relativeId(settings.cwd, join(folder, MAIN_FILES[kind]))}`;
}

/** Why the run misses `--cov-fail-under`, if it does. */
function shortfall({ covered, total }: { covered: number; total: number }, wanted: number): string | undefined {
  if (total === 0) return wanted > 0 ? `No line was measured, and --cov-fail-under asks for ${wanted}%` : undefined;
  if (covered * 100 >= wanted * total - 1e-9) return undefined;
  // Rounded down, so that a miss never reads as the figure that was asked for.
  const percent = Math.floor(covered * 10000 / total) / 100;
  return `${percent}% of lines are covered (${covered} of ${total}), and --cov-fail-under asks for ${wanted}%`;
}

/** `parts` are what `takeCoverage` gave, on any worker and in any order. */
export async function reportCoverage(
  settings: Settings,
  parts: unknown[],
  emit: (event: RunEvent) => void,
): Promise<void> {
  if (!settings.coverage) return;
  const { reports, failUnder } = settings.coverage;
  const fail = (message: string) => emit({ type: "error", failure: { phase: "teardown", label: "coverage", message } });
  const map = mergeCoverage(settings, parts.flat() as FilePart[], (warning) => emit({ type: "warning", warning }));
  // A test may have loaded a file that it then removed.
  map.filter((path) => existsSync(path));
  for (const kind of reports) {
    try {
      emit({ type: "summary", text: await makeReport(kind, settings, map) });
    } catch (error) {
      fail(`Cannot write the ${kind} coverage report: ${messageOf(error)}`);
    }
  }
  const missed = failUnder !== undefined && shortfall(map.getCoverageSummary().lines, failUnder);
  if (missed) fail(missed);
}
