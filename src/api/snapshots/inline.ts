/** Finds the call of an inline snapshot in its source, and words the edit that writes the snapshot there. */

import type { CallExpression, Node } from "oxc-parser";
import { decodeText } from "../../base/files.ts";
import { getOrAdd } from "../../base/maps.ts";
import type { TextEdit } from "../../model/events.ts";
import { textOf, walk } from "../../modules/analysis/syntax.ts";
import { parseSource } from "../../modules/parse.ts";
import { userFrames } from "../../modules/positions.ts";
import { isInPackage, syntaxOf } from "../../modules/source.ts";
import { type ReadFile, readOnce } from "./mismatch.ts";

const calls = new WeakMap<ReadFile, CallExpression[]>();
/** What has been asked for at each call. */
const written = new WeakMap<CallExpression, string>();

function nameOf({ callee }: CallExpression): Node & { name?: unknown } {
  return callee.type === "MemberExpression" ? callee.property : callee;
}

function callsOf(file: ReadFile, source: string): CallExpression[] {
  return getOrAdd(calls, file, () => {
    const found: CallExpression[] = [];
    walk(parseSource(source, syntaxOf(file.path)).program, (node) => {
      if (node.type === "CallExpression" && String(nameOf(node).name).endsWith("InlineSnapshot")) found.push(node);
    });
    return found.sort((a, b) => nameOf(a).start - nameOf(b).start);
  });
}

function literal(text: string, indentation: string): string {
  const lines = text.replace(/[`\\]|\$\{/g, "\\$&").split("\n");
  if (lines.length === 1) return `\`${lines[0]}\``;
  const inner = indentation + (indentation.includes("\t") ? "\t" : "  ");
  return `\`\n${lines.map((line) => line && inner + line).join("\n")}\n${indentation}\``;
}

/** `position` is that of the snapshot among the call's arguments. */
export function inlineEdit(
  site: Error,
  name: string,
  position: number,
  text: string,
): { file: ReadFile; change: TextEdit } {
  const lost = () => new Error(`Cannot write the snapshot: the call of ${name} was not found in the source`);
  const place = userFrames(site).find(({ file }) => !isInPackage(file));
  if (!place) throw lost();
  const file = readOnce(place.file);
  const source = decodeText(file.bytes!);
  // A host may point at the start of the statement, at the matcher's name, or at its parenthesis.
  const lines = source.split(/(?<=\n|\r(?!\n))/);
  const lineStart = lines.slice(0, place.line - 1).join("").length;
  const lineEnd = lineStart + (lines[place.line - 1]?.length ?? 0);
  const around = callsOf(file, source).filter((call) =>
    nameOf(call).name === name && call.start < lineEnd && lineStart < nameOf(call).end
  );
  const isAhead = (call: CallExpression) => nameOf(call).end + 1 >= lineStart + place.column;
  const call = around.find(isAhead) ?? around.at(-1);
  if (!call) throw lost();
  if ((written.get(call) ?? text) !== text) {
    throw new Error(
      `This call of ${name} is reached with different values, and can hold only one; use toMatchSnapshot`,
    );
  }
  written.set(call, text);

  const callLine = source.lastIndexOf("\n", nameOf(call).start) + 1;
  const snapshot = literal(text, /^[ \t]*/.exec(source.slice(callLine, nameOf(call).start))![0]);
  const [old, before] = [call.arguments[position], call.arguments[position - 1]];
  if (old && textOf(old) === undefined) {
    throw new Error(`Cannot write the snapshot: the argument of ${name} is not a plain string`);
  }
  if (old) return { file, change: { start: old.start, end: old.end, text: snapshot } };
  const at = before ? before.end : call.end - 1;
  return { file, change: { start: at, end: at, text: before ? `, ${snapshot}` : snapshot } };
}
