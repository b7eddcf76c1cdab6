/** Reads the lines of the prompt: with editing and history on a terminal, and plainly from a pipe. */

import { createInterface } from "node:readline";
import { isatty, WriteStream } from "node:tty";
import { writeFully } from "../../base/files.ts";

interface Prompt extends Disposable {
  /** The next line, or nothing at the end of the input. */
  read(): Promise<string | undefined>;
  /** Waits for code that was typed, unless Ctrl-C is pressed first. */
  wait<T>(work: Promise<T>): Promise<T>;
}

/** Gives the names that complete the end of a line, and the part of it that they start with. */
type Complete = (line: string) => Promise<[string[], string]>;

const PROMPT = "(pdb) ";

/** A pipe delivers the lines for every failure at once, so its reader lasts for the whole run. */
let piped: AsyncIterator<string> | undefined;
/** `process.stdout` is the stand-in that captures the output of tests, and no terminal. */
let screen: WriteStream | undefined;
let history: string[] = [];

export function print(text: string): void {
  writeFully(1, `${text}\n`);
}

export function openPrompt(complete: Complete): Prompt {
  if (isatty(0) && isatty(1)) return openEditor(complete);
  return { read: readFromPipe, wait: (work) => work, [Symbol.dispose]() {} };
}

async function readFromPipe(): Promise<string | undefined> {
  writeFully(1, PROMPT);
  piped ??= createInterface({ input: process.stdin, terminal: false })[Symbol.asyncIterator]();
  const { value } = await piped.next();
  // Nothing echoes a pipe, and the transcript should read as a session would.
  if (!isatty(0)) print(value ?? "");
  return value;
}

function openEditor(complete: Complete): Prompt {
  const editor = createInterface({
    input: process.stdin,
    output: screen ??= new WriteStream(1),
    prompt: PROMPT,
    history,
    historySize: 500,
    completer: (line: string, done: (error: null, found: [string[], string]) => void) => {
      complete(line).catch((): [string[], string] => [[], line]).then((found) => done(null, found));
    },
  });
  const lines = editor[Symbol.asyncIterator]();
  let isOpen = true;
  let interrupt: ((error: Error) => void) | undefined;
  editor.on("history", (latest) => history = latest);
  editor.on("close", () => isOpen = false);
  // Ctrl-C stops a wait, or else drops the line that has been started, or else quits.
  editor.on("SIGINT", () => {
    if (interrupt) interrupt(new Error("interrupted"));
    else if (editor.line === "") editor.close();
    else for (const name of ["e", "u"]) editor.write(null, { ctrl: true, name });
  });
  return {
    async read() {
      if (isOpen) editor.prompt(true);
      const { value, done } = await lines.next();
      if (done) print("");
      return value;
    },
    wait(work) {
      const interrupted = new Promise<never>((_, reject) => interrupt = reject);
      return Promise.race([work, interrupted]).finally(() => interrupt = undefined);
    },
    [Symbol.dispose]: () => editor.close(),
  };
}
