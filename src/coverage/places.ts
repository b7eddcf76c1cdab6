/** Corrects the places that a file's counters stand for: back to the source, and without those that comments exclude. */

import type { FileCoverageData, Range } from "istanbul-lib-coverage";
import { readIfPresent } from "../base/files.ts";
import { exactPosition } from "../modules/positions.ts";
import { isScript, lineAt, syntaxOf } from "../modules/source.ts";

/** Moves each statement, function and branch to the range that `move` gives, and drops those for which it gives none. */
function moved(file: FileCoverageData, move: (range: Range) => Range | undefined): FileCoverageData {
  const result: FileCoverageData = { path: file.path, statementMap: {}, fnMap: {}, branchMap: {}, s: {}, f: {}, b: {} };
  for (const [key, range] of Object.entries(file.statementMap)) {
    const loc = move(range);
    if (loc) [result.statementMap[key], result.s[key]] = [loc, file.s[key]];
  }
  for (const [key, entry] of Object.entries(file.fnMap)) {
    const loc = move(entry.decl) ?? move(entry.loc);
    if (loc) {
      [result.fnMap[key], result.f[key]] = [
        { ...entry, decl: loc, loc: move(entry.loc) ?? loc, line: loc.start.line },
        file.f[key],
      ];
    }
  }
  for (const [key, entry] of Object.entries(file.branchMap)) {
    const loc = move(entry.loc);
    // An `if` without `else` has a branch that has no place.
    const places = entry.locations.map((range) => range.start.line === undefined ? range : move(range));
    if (!loc || !places.some(Boolean)) continue;
    result.branchMap[key] = {
      ...entry,
      loc,
      line: loc.start.line,
      locations: places.filter((place) => place !== undefined),
    };
    result.b[key] = file.b[key].filter((_, index) => places[index]);
  }
  return result;
}

/** For a file that the project's tools have changed before it was instrumented. */
export function inSource(file: FileCoverageData, maps: string[]): FileCoverageData {
  const steps = maps.map((mappings) => ({ mappings }));
  function back({ line, column }: Range["start"]): Range["start"] | undefined {
    const position = exactPosition(steps, { line, column: column + 1 });
    return position && { line: position.line, column: position.column - 1 };
  }
  return moved(file, (range) => {
    const [start, end] = [back(range.start), back(range.end)];
    return start && { start, end: end && end.line >= start.line ? end : start };
  });
}

const HINT = /^\W*(?:[vc]8|node:coverage) (?:ignore )?(start|stop|next|file|disable|enable)(?: (\d+))?/;

/** Follows `v8 ignore`, `c8 ignore` and `node:coverage` comments. The instrumenter follows `istanbul ignore` itself. */
export function withoutIgnored(file: FileCoverageData): FileCoverageData {
  const source = readIfPresent(file.path) ?? "";
  // This only saves the parse, which would find nothing without the words.
  if (!isScript(file.path) || !/[vc]8 ignore|node:coverage/.test(source)) return file;
  const { tryParse }: typeof import("../modules/parse.ts") = require("../modules/parse.ts");
  const ranges: [first: number, last: number][] = [];
  for (const { value, start, end } of tryParse(source, syntaxOf(file.path))?.comments ?? []) {
    const [, kind, count] = HINT.exec(value) ?? [];
    const line = lineAt(source, end);
    if (kind === "file") ranges.push([1, Infinity]);
    else if (kind === "start" || kind === "disable") ranges.push([line, Infinity]);
    else if (kind === "stop" || kind === "enable") (ranges.findLast(([, last]) => last === Infinity) ?? [])[1] = line;
    else if (kind) {
      ranges.push(
        nextLines(file, line, count, /\S[^\n]*$/.test(source.slice(source.lastIndexOf("\n", start) + 1, start))),
      );
    }
  }
  return moved(
    file,
    (range) =>
      ranges.some(([first, last]) => first <= range.start.line && range.start.line <= last) ? undefined : range,
  );
}

/** After code, the comment means its own line. Without a count, it means all of what starts on the next. */
function nextLines(
  file: FileCoverageData,
  line: number,
  count: string | undefined,
  followsCode: boolean,
): [number, number] {
  if (count) return [line, line + Number(count)];
  if (followsCode) return [line, line];
  const functions = Object.values(file.fnMap).map(({ decl, loc }) => ({ start: decl.start, end: loc.end }));
  const starting = [...Object.values(file.statementMap), ...functions].filter(({ start }) => start.line === line + 1);
  return [line, Math.max(line + 1, ...starting.map(({ end }) => end.line))];
}
