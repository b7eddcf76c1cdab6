/** What `--collect-only` and `--fixtures` show in place of a run. */

import { createStyle } from "../../base/style.ts";
import type { CollectedFile, Entry } from "../../model/entry.ts";
import type { FileInfo } from "../../model/listing.ts";
import type { FixtureInfo } from "../../model/protocol.ts";
import type { Settings } from "../../model/settings.ts";

/** A file appears once for each run of its items, so the listing shows the order in which they would run. */
export function listingOf(entries: readonly Entry[]): FileInfo[] {
  const files: FileInfo[] = [];
  entries.forEach(({ source, info }, index) => {
    if (source !== entries[index - 1]?.source) files.push({ ...source.report.info, items: [] });
    files.at(-1)!.items.push(info);
  });
  return files;
}

/** Each fixture once, under the file that defines it. */
export function describeFixtures(files: readonly CollectedFile[], { color, verbosity }: Settings): string {
  const style = createStyle(color);
  const all = files.flatMap(({ report }) => report.fixtures ?? []);
  const unique = new Map(all.map((fixture) => [`${fixture.file}:${fixture.line}:${fixture.name}`, fixture]));
  const describe = ({ name, scope, autouse, doc, file, line }: FixtureInfo): string[] => {
    const traits = [...scope === "function" ? [] : [`${scope} scope`], ...autouse ? ["autouse"] : []].join(", ");
    const place = line === undefined ? "" : style.dim(` -- ${file}:${line}`);
    const text = verbosity > 0 ? doc : doc?.split(/\n\s*\n/)[0];
    return [
      `  ${style.green(name)}${traits && style.cyan(` [${traits}]`)}${place}`,
      ...text?.split("\n").map((row) => `      ${row}`.trimEnd()) ?? [],
    ];
  };
  const request = {
    name: "request",
    scope: "function",
    autouse: false,
    doc: "The asking test or fixture: param, node, config, addFinalizer(fn), getFixture(name).",
  };
  return [...Map.groupBy([request, ...unique.values()], ({ file }: FixtureInfo) => file ?? "built in")]
    .map(([file, fixtures]) => [style.bold(file), ...fixtures.flatMap(describe)].join("\n")).join("\n\n");
}
