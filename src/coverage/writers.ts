/** Runs istanbul's reporters, with their output kept in memory. */

import type { CoverageMap } from "istanbul-lib-coverage";
import istanbul, { type ReportBase } from "istanbul-lib-report";
import type { Style } from "../base/style.ts";
import { readSource } from "../modules/source.ts";

const COLOURS: Record<string, keyof Style> = { low: "red", medium: "yellow", high: "green" };

/** The files that a reporter writes, by their paths within the report's folder. The terminal's is named "". */
export function render(report: ReportBase, coverageMap: CoverageMap, style: Style): Map<string, string> {
  const files = new Map<string, string>();
  const context = istanbul.createContext({ coverageMap, sourceFinder: readSource });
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
