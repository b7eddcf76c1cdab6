/** The questions of `-i`, answered on a terminal or through a pipe. */

import { createInterface, type Interface } from "node:readline";
import { writeFully } from "../../base/files.ts";
import { oneLine } from "../../base/printable.ts";
import type { Style } from "../../base/style.ts";

const ANSWERS: [RegExp, "accept" | "reject" | "quit"][] = [
  [/^(?:a|accept|y|yes)$/i, "accept"],
  [/^(?:r|reject|n|no)$/i, "reject"],
  [/^(?:q|quit)$/i, "quit"],
];

export function openAsker(style: Style, interrupted?: AbortSignal) {
  let reader: Interface | undefined;
  let lines: AsyncIterator<string> | undefined;
  let done = false;
  const write = (text: string) => writeFully(1, text);
  const close = () => {
    done = true;
    reader?.close();
  };
  interrupted?.addEventListener("abort", close);

  async function answer(): Promise<string> {
    // The terminal edits the line itself, and Ctrl-C stays a signal.
    reader ??= createInterface({ input: process.stdin, terminal: false });
    lines ??= reader[Symbol.asyncIterator]();
    while (true) {
      write(style.bold("Update it? [a]ccept, [r]eject, [q]uit: "));
      const line = await lines.next();
      if (line.done || !process.stdin.isTTY) write(`${line.value ?? ""}\n`);
      const found = line.done ? "quit" : ANSWERS.find(([words]) => words.test(line.value.trim()))?.[1];
      if (found) return found;
    }
  }

  /** Whether the user accepts the patch. After "quit", or the end of the input, it is no without asking. */
  async function accepts(title: string, patch: () => string): Promise<boolean> {
    if (done) return false;
    write(`\n${style.bold(oneLine(title))}\n${patch()}\n`);
    const given = await answer();
    if (given === "quit") close();
    return given === "accept";
  }

  return { accepts, close };
}
