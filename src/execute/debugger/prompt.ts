/** Reads the lines of the prompt: with editing and history on a terminal, and plainly from a pipe. */

import { createInterface, type Interface } from "node:readline";

const PROMPT = "(pdb) ";

/** A pipe delivers the lines for every failure at once, so its reader lasts for the whole run. */
let piped: AsyncIterator<string> | undefined;
let history: string[] = [];

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** The next line, or nothing at the end of the input. `complete` gives the names that may follow a text. */
export function readLine(complete: (line: string) => Promise<[string[], string]>): Promise<string | undefined> {
  return process.stdin.isTTY && process.stdout.isTTY ? readFromTerminal(complete) : readFromPipe();
}

async function readFromPipe(): Promise<string | undefined> {
  process.stdout.write(PROMPT);
  piped ??= createInterface({ input: process.stdin, terminal: false })[Symbol.asyncIterator]();
  const { value } = await piped.next();
  // Nothing echoes a pipe, and the transcript should read as a session would.
  if (!process.stdin.isTTY) print(value ?? "");
  return value;
}

/** The terminal is raw only while a line is typed, so that Ctrl-C still interrupts code that runs for ever. */
function readFromTerminal(complete: Parameters<typeof readLine>[0]): Promise<string | undefined> {
  const editor: Interface = createInterface({
    input: process.stdin,
    output: process.stdout,
    prompt: PROMPT,
    history,
    historySize: 500,
    completer: (line: string, done: (error: null, found: [string[], string]) => void) => {
      complete(line).then((found) => done(null, found));
    },
  });
  return new Promise((resolve) => {
    let typed: string | undefined;
    const finish = (line: string | undefined) => {
      typed = line;
      editor.close();
    };
    editor.on("history", (lines) => history = lines);
    editor.on("line", finish);
    editor.on("SIGINT", () => {
      // Ctrl-C drops a line that has been started, and quits from an empty one.
      if (editor.line) print("");
      finish(editor.line ? "" : undefined);
    });
    editor.on("close", () => {
      if (typed === undefined) print("");
      resolve(typed);
    });
    editor.prompt();
  });
}
