/** Narrows the items by `--deselect`, `-k`, `-t` and `-m`. */

import { isUnder } from "../base/paths.ts";
import { type Entry, marksOfEntry } from "../model/entry.ts";
import { groupsOf } from "../model/listing.ts";
import { type Pattern, type Project, regExpOf } from "../model/project.ts";
import type { Settings } from "../model/settings.ts";
import { parseExpression } from "./expression.ts";

export type Filter = (entries: Entry[]) => Entry[];

/** Throws a `UsageError` at once if an expression cannot be read. */
export function filterFor({ deselect, keyword, markExpression, titlePattern, projects }: Settings): Filter {
  const filters: Filter[] = [];
  if (deselect.length > 0) {
    filters.push((all) => all.filter(({ id }) => !deselect.some((prefix) => isUnder(id, prefix))));
  }
  if (keyword) filters.push(byKeyword(keyword.trim()));
  if (titlePattern !== undefined || projects.some(({ onlyTitles, skipTitles }) => onlyTitles ?? skipTitles)) {
    filters.push((all) => all.filter((entry) => hasWantedTitle(entry, titlePattern, projects)));
  }
  if (markExpression) {
    const expression = parseExpression(markExpression, "-m");
    filters.push((all) =>
      all.filter((entry) => expression((word) => marksOfEntry(entry).some(({ name }) => name === word)))
    );
  }
  return (entries) => filters.reduce((kept, filter) => filter(kept), entries);
}

/** A test's full title is those of its suites and its own. `-t` wins over a project's pattern. */
function hasWantedTitle({ source: { request, report }, info }: Entry, typed: string | undefined, projects: Project[]) {
  const { onlyTitles, skipTitles, name = "" } = projects[request.project ?? -1] ?? {};
  const own = request.isInSeveral ? info.name.replace(`[${name}]`, "") : info.name;
  const titles = [...groupsOf(report.info, info).map((group) => group.name), own];
  const matches = (pattern: Pattern) =>
    [titles.join(" "), titles.join(" > ")].some((title) => regExpOf(pattern).test(title));
  const only = typed === undefined ? onlyTitles : { source: typed, flags: "i" };
  return (!only || matches(only)) && !(skipTitles && matches(skipTitles));
}

/** Whether `-k` selects everything from its first match on. */
export function startsAtFirstMatch(keyword: string): boolean {
  return /[^:]:$/.test(keyword.trim());
}

function byKeyword(text: string): Filter {
  const fromFirstMatch = startsAtFirstMatch(text);
  const expression = parseExpression(fromFirstMatch ? text.slice(0, -1) : text, "-k");
  const matches = (entry: Entry): boolean => {
    const names = [entry.id, ...marksOfEntry(entry).map(({ name }) => name)].join("\n").toLowerCase();
    return expression((word) => names.includes(word.toLowerCase()));
  };
  if (!fromFirstMatch) return (entries) => entries.filter(matches);
  return (entries) => {
    const first = entries.findIndex(matches);
    return first < 0 ? [] : entries.slice(first);
  };
}
