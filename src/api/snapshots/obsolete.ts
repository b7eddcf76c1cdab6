/** Finds the stored snapshots that no test asks for any more. That is known only once a whole file has run. */

import { digestOf } from "../../base/digest.ts";
import { relativeId } from "../../base/paths.ts";
import { count } from "../../base/text.ts";
import type { ItemContext, ItemSpec, NodeSpec, SetupSpec } from "../../model/nodes.ts";
import type { TestFile } from "../../worker/isolation/test_file.ts";
import { snapshotPathOf, type TitledSpec } from "../file_settings.ts";
import { readOnce } from "./mismatch.ts";
import { CheckedKeys, entriesOf } from "./stored.ts";

const MOST_NAMED = 5;

/** The setup to put around each test of a file. None if the file's tests cannot all be listed. */
export function obsoleteCheck(file: TestFile, children: NodeSpec[]): SetupSpec[] {
  if (!["vitest", "jest", "bun"].includes(file.profile.dialect)) return [];
  const waiting = new Set<ItemSpec>();
  /** A test that was skipped or has failed may not have come to all of its snapshots, so it keeps them. */
  const unfinished = new Map<ItemSpec, string[]>();
  function list(specs: Iterable<NodeSpec>, titles: string[], isSkipped: boolean): void {
    for (const spec of specs) {
      const skips = isSkipped || (spec.marks?.some(({ name }) => name === "skip") ?? false);
      if ("children" in spec) list(spec.children() as NodeSpec[], [...titles, spec.name], skips);
      else {
        unfinished.set(spec, (spec as Partial<TitledSpec>).titles?.() ?? [...titles, spec.name]);
        if (!skips) waiting.add(spec);
      }
    }
  }
  try {
    list(children, [], false);
  } catch {
    return [];
  }
  function ended(item: ItemContext): void {
    if (waiting.delete(item.spec) && waiting.size === 0 && !item.failed) report(item, file, [...unfinished.values()]);
  }
  return [{
    name: "the check for obsolete snapshots",
    per: "item",
    needs: [],
    run(_, { item, addFinalizer }) {
      item.addCheck(() => unfinished.delete(item.spec));
      addFinalizer(() => ended(item));
    },
  }];
}

function report(item: ItemContext, file: TestFile, unfinished: string[][]): void {
  const { root, update } = item.settings;
  const stored = readOnce(snapshotPathOf(file.path));
  const starts = unfinished.flatMap((titles) => [titles.join(" "), titles.join(" > ")]);
  const checked = file.state(CheckedKeys);
  const isKept = (key: string) =>
    checked.has(key) || starts.some((start) => key.replaceAll("\\n", "\n").startsWith(start) || key.startsWith(start));
  const keys = Object.keys(entriesOf(stored, root)).filter((key) => !isKept(key));
  if (keys.length === 0) return;
  const name = relativeId(root, stored.path);
  const named = keys.slice(0, MOST_NAMED).map((key) => `"${key}"`).join(", ") +
    (keys.length > MOST_NAMED ? ", ..." : "");
  const obsolete = count(keys.length, "obsolete snapshot");
  const isRemoved = update === "write";
  item.warn(
    isRemoved ? `removing ${obsolete} from ${name}: ${named}` : `${name} has ${obsolete}, which -u removes: ${named}`,
  );
  for (const key of isRemoved || update === "diff" ? keys : []) {
    const change = { key, text: "", isObsolete: true };
    item.revise({
      kind: "snapshot",
      file: name,
      digest: stored.digest ??= digestOf(stored.bytes),
      corrects: false,
      change,
    });
  }
}
