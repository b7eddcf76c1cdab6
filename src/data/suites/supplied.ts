/** Cases that a suite's `cases()` supplies, made to look like those of a data file. */

import { dirname, resolve } from "node:path";
import { relativeId } from "../../base/paths.ts";
import type { CollectContext } from "../../model/nodes.ts";
import { linesOfOutput } from "../expectation.ts";
import { staysInside } from "../folder.ts";
import type { Section } from "../parse.ts";
import type { CaseSource } from "../source.ts";
import { type Dialect, planSections, type SuitePlan } from "./plan.ts";

/** The `SuppliedCase` of the public API, which lies above this layer. */
interface Supplied {
  name: string;
  input?: string;
  files?: Record<string, string>;
  expected?: string | readonly string[];
  sections?: readonly { id: string; arg?: string; lines: string[]; line: number }[];
  file?: string;
  line?: number;
}

/** What is wrong with a value that should be a case. It carries on from "case 3 of cases()". */
export function faultOfSupplied(given: Supplied): string | undefined {
  const isLines = (value: unknown) => Array.isArray(value) && value.every((line) => typeof line === "string");
  if (typeof given?.name !== "string" || given.name === "") return `has no "name"`;
  const { input = "", expected = "", files = {}, sections = [] } = given;
  if (typeof input !== "string") return `has an "input" that is not a string`;
  if (typeof expected !== "string" && !isLines(expected)) return `has an "expected" that is neither text nor lines`;
  if (!isLines(Object.values(files))) return `has "files" that are not all text`;
  if (!sections.every(({ id, lines }) => typeof id === "string" && isLines(lines))) {
    return `has "sections" without an "id" or "lines"`;
  }
  const outside = Object.keys(files).find((path) => !staysInside(path));
  return outside === undefined ? undefined : `has the file "${outside}", which leaves the case's folder`;
}

export function sourceOfSupplied({ name, file, line = 1 }: Supplied, context: CollectContext): CaseSource {
  const path = file === undefined ? context.path : resolve(dirname(context.path), file);
  return { file: { path, name: relativeId(context.settings.root, path) }, name, line, rows: [] };
}

/** Nothing in a supplied case is syntax: its input holds no inline expectations, and any section is known. */
export function planSupplied(given: Supplied, source: CaseSource, dialect: Dialect): SuitePlan {
  const sectionOf = (id: string, arg: string | undefined, texts: string[], line = source.line): Section => {
    const lines = texts.map((text) => ({ text, first: 0, last: 0, verbatim: false, open: false }));
    return { id, arg, row: 0, line, lines };
  };
  const sections = (given.sections ?? []).map(({ id, arg, lines, line }) => sectionOf(id, arg, lines, line));
  if (given.expected !== undefined) sections.push(sectionOf("out", undefined, linesOfOutput(given.expected)));
  const known = { ...dialect, sections: sections.map(({ id }) => id) };
  const plan = planSections(source, [sectionOf("case", undefined, []), ...sections], known);
  return { ...plan, input: given.input ?? "", files: [...plan.files, ...Object.entries(given.files ?? {})] };
}

/** The fields that the suite added for its own use. `runCase` finds them on its case. */
export function extraFieldsOf(given: Supplied): object {
  const ours = ["name", "input", "files", "expected", "sections", "file", "line", "dir", "check"];
  return Object.fromEntries(Object.entries(given).filter(([key]) => !ours.includes(key)));
}
