/** The prompt of `--pdb`, which opens at a failure, before teardown. */

import { createStyle, type Style } from "../../base/style.ts";
import type { Failure } from "../../model/failure.ts";
import type { Values } from "../../model/nodes.ts";
import type { Settings } from "../../model/settings.ts";
import { evidenceOf } from "../../values/evidence.ts";
import { formatValue } from "../../values/format.ts";
import { layOut } from "../../values/layout.ts";
import { Scope } from "./evaluate.ts";
import { openPrompt, print, type Prompt } from "./prompt.ts";

const HELP = `EXPRESSION   print its value; await works, and Tab completes
p NAME       print a variable that is named like a command
let x = ...  keep a value for later lines
l            show the source of the failing function
c            go on with the run
q            quit the run (also Ctrl-D)`;

export async function postMortem(
  thrown: unknown,
  failure: Failure,
  fixtures: Values,
  settings: Settings,
): Promise<"continue" | "quit"> {
  const style = createStyle(settings.color);
  const { evaluate } = evidenceOf(thrown);
  const scope = new Scope(evaluate, { ...fixtures, error: thrown });
  const names = [...evaluate ? ["the variables at the assertion"] : [], ...scope.names.keys()];
  print(style.dim(`In scope: ${names.join(", ")}. c goes on, q quits, h helps.`));

  const prompt = openPrompt((text) => complete(text, scope, failure));
  try {
    return await converse(prompt, scope, failure, style);
  } finally {
    prompt.close();
  }
}

async function converse(prompt: Prompt, scope: Scope, failure: Failure, style: Style): Promise<"continue" | "quit"> {
  while (true) {
    const line = (await prompt.read())?.trim();
    if (line === undefined || /^(q|quit|exit)$/.test(line)) return "quit";
    if (/^(c|cont|continue)$/.test(line)) return "continue";
    if (/^(h|help|\?)$/.test(line)) print(HELP);
    else if (/^ll?$/.test(line)) print(listing(failure));
    else if (line !== "") {
      try {
        const [value] = await prompt.wait(scope.run(line.replace(/^pp? +(?=[\w$"'`])(?!in |instanceof )/, "")));
        print(layOut(value, { lines: 200, characters: 10_000 }).join("\n"));
      } catch (error) {
        print(style.red(error instanceof Error ? `${error.name}: ${error.message}` : `threw ${formatValue(error)}`));
      }
    }
  }
}

function failingFrame(failure: Failure) {
  return failure.error?.frames?.findLast(({ origin }) => origin === "user");
}

function listing(failure: Failure): string {
  const { source, line } = failingFrame(failure) ?? {};
  if (!source || !line) return "The source of this failure is not known.";
  const first = line - source.length + 1;
  return source.map((text, i) => `${first + i === line ? ">" : " "}${String(first + i).padStart(4)}  ${text}`).join(
    "\n",
  );
}

/** The names that complete the end of a line, and the part of it that they start with. */
async function complete(line: string, scope: Scope, failure: Failure): Promise<[string[], string]> {
  const [, owner, start] = /(?:([A-Za-z_$][\w$.]*)\.)?([\w$]*)$/.exec(line)!;
  const names = new Set<string>();
  if (owner) {
    let [object] = await scope.run(owner).catch(() => [undefined]);
    for (; object != null && object !== Object.prototype; object = Object.getPrototypeOf(object)) {
      for (const name of Object.getOwnPropertyNames(object)) if (/^\D/.test(name)) names.add(name);
    }
  } else {
    // A scope cannot be listed, but each word of the function can be tried.
    const words = failingFrame(failure)?.source?.join("\n").match(/[A-Za-z_$][\w$]*/g) ?? [];
    for (const name of [...scope.names.keys(), ...words.filter((word) => scope.has(word))]) names.add(name);
  }
  return [[...names].filter((name) => name.startsWith(start)).sort(), start];
}
