/** Collects the examples of a Markdown file, or of a module's doc comments, one item for each. */

import type { CollectContext, NodeSpec } from "../../../model/nodes.ts";
import { isScript, readSource, syntaxOf } from "../../../modules/source.ts";
import { examplesInComments, examplesInMarkdown } from "./blocks.ts";

export function collectDoctests({ path }: CollectContext): NodeSpec[] {
  const text = isScript(path) || path.endsWith(".md") ? readSource(path) : "";
  if (!/```|~~~/.test(text)) return [];
  const examples = isScript(path) ? examplesInComments(text, syntaxOf(path) !== "ts") : examplesInMarkdown(text);
  const taken = new Set<string>();
  return examples.map((example) => {
    // Named by subject and not by line, so that an id outlives edits above it.
    const subject = example.subject.match(/[\p{ID_Continue}$]+/gu)?.join("-") ?? "top";
    let label = subject;
    for (let n = 2; taken.has(label); n++) label = `${subject}-${n}`;
    taken.add(label);
    const run = async () => await (await import("./run.ts")).runExample(path, example);
    return { name: `doctest[${label}]`, kind: "Doctest", line: example.line, needs: [], run };
  });
}
