/** The unified diff of two versions of a file, as `git apply` and `patch -p1` read it. */

import { isatty } from "node:tty";
import type { Style } from "../../base/style.ts";
import { decodeLoosely, encodingOf } from "../../data/encoding.ts";
import { visible } from "../../data/visible.ts";
import { diffLines, type Edit } from "../../values/diff/sequences.ts";

const CONTEXT = 3;
const SIGNS = { common: " ", removed: "-", added: "+" } as const;

type Bytes = Uint8Array | undefined;

/**
 * `name` is relative to the root. The text has no newline at its end. Only a patch that goes uncoloured into a pipe or a
 * file may be applied, so only that one keeps its control characters.
 */
export function patchOf(name: string, before: Bytes, after: Bytes, style: Style, isTerminal = isatty(1)): string {
  const isForReading = isTerminal || style.red("x") !== "x";
  return isForReading
    ? readablePatchOf(name, before, after, style)
    : render(name, before, after, style, (text) => text);
}

/** The same with control characters as their pictures, so that they cannot act on a terminal. */
export function readablePatchOf(name: string, before: Bytes, after: Bytes, style: Style): string {
  return render(name, before, after, style, (text) => visible(text.replace(/\r\n$/, "\n")));
}

function render(name: string, before: Bytes, after: Bytes, style: Style, show: (text: string) => string): string {
  const encoding = encodingOf(before ?? after!);
  const linesOf = (bytes?: Uint8Array) => {
    if (bytes === undefined) return [];
    const utf8 = encoding.name === "utf-8";
    const text = utf8 ? new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes) : decodeLoosely(bytes, encoding);
    return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
  };
  const edits = diffLines(linesOf(before), linesOf(after)).map((edit) => ({ ...edit, value: show(edit.value) }));
  const lines = [
    style.bold(`--- ${before ? show(quoted(`a/${name}`)) : "/dev/null"}`),
    style.bold(`+++ ${after ? show(quoted(`b/${name}`)) : "/dev/null"}`),
  ].concat(hunksOf(edits, style));
  if (encoding.name === "utf-8") return lines.join("\n");
  // As comments, these lines do not spoil the patches of other files.
  const explanation = `${show(name)} is in UTF-16, which a patch cannot hold; --update-data writes this:`;
  return [explanation].concat(lines).map((line) => `# ${line}`).join("\n");
}

function hunksOf(edits: Edit[], style: Style): string[] {
  const ranges: [number, number][] = [];
  edits.forEach(({ type }, at) => {
    if (type === "common") return;
    const last = ranges.at(-1);
    if (last && at - CONTEXT <= last[1]) last[1] = at + 1 + CONTEXT;
    else ranges.push([Math.max(0, at - CONTEXT), at + 1 + CONTEXT]);
  });

  const paint = { common: (text: string) => text, removed: style.red, added: style.green };
  const lines: string[] = [];
  let shift = 0;
  let addedBefore = 0;
  for (const [from, to] of ranges) {
    const hunk = edits.slice(from, to);
    const [oldCount, newCount] = ["added", "removed"].map((other) => hunk.filter(({ type }) => type !== other).length);
    const span = (start: number, count: number) => `${count === 0 ? start : start + 1},${count}`;
    const start = from - addedBefore;
    lines.push(style.cyan(`@@ -${span(start, oldCount)} +${span(start + shift, newCount)} @@`));
    for (const { type, value } of hunk) {
      lines.push(paint[type](SIGNS[type] + (value.endsWith("\n") ? value.slice(0, -1) : value)));
      if (!value.endsWith("\n")) lines.push("\\ No newline at end of file");
    }
    addedBefore += hunk.length - oldCount;
    shift += newCount - oldCount;
  }
  return lines;
}

/** A name with spaces ends at a tab, and one with stranger characters is written as a C string. */
function quoted(name: string): string {
  const escapes: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t", '"': '\\"', "\\": "\\\\" };
  const escaped = name.replace(/[\n\r\t"\\]/g, (character) => escapes[character]);
  return escaped !== name ? `"${escaped}"` : name.includes(" ") ? `${name}\t` : name;
}
