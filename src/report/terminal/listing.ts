/** The output of `--collect-only`: a tree, or with `-q` one id a line. */

import { oneLine } from "../../base/printable.ts";
import { type FileInfo, groupsOf, idOf } from "../../model/listing.ts";
import type { View } from "./view.ts";

interface Branch {
  kind: string;
  name: string;
  /** Tells apart neighbours of one name. */
  identity: unknown;
}

function branchesOf(file: FileInfo): Branch[] {
  return file.file.split("/").map((name, at, names) => ({
    kind: at === names.length - 1 ? file.kind : "Dir",
    name,
    identity: name,
  }));
}

function treeLines(files: FileInfo[], { settings, style }: View): string[] {
  const lines: string[] = [];
  const add = (depth: number, kind: string, name: string, rest = "") =>
    lines.push(`${"  ".repeat(depth)}<${kind} ${oneLine(name)}>${style.dim(rest)}`);
  let open: Branch[] = [];
  for (const file of files) {
    const above = branchesOf(file);
    for (const item of file.items) {
      const path = [...above, ...groupsOf(file, item).map((group) => ({ ...group, identity: group }))];
      let depth = 0;
      while (depth < path.length && path[depth].identity === open[depth]?.identity) depth++;
      for (; depth < path.length; depth++) add(depth, path[depth].kind, path[depth].name);
      const uses = settings.verbosity > 0 && item.fixtures?.length
        ? `  fixtures: ${oneLine(item.fixtures.join(", "))}`
        : "";
      add(depth, item.kind ?? "Function", item.name, uses);
      open = path;
    }
  }
  return lines;
}

export function listing(files: FileInfo[], view: View): string {
  const lines = view.settings.verbosity < 0
    ? files.flatMap((file) => file.items.map((item) => view.id(idOf(file, item))))
    : treeLines(files, view);
  return lines.map((line) => `${line}\n`).join("");
}
