/** The prompt of `--pdb`, which opens at a failure, before teardown. */

import { Semaphore } from "../../base/semaphore.ts";
import { createStyle, type Style } from "../../base/style.ts";
import type { Failure } from "../../model/events.ts";
import { origin } from "../../model/running.ts";
import { evidenceOf } from "../../values/evidence.ts";
import { formatValue } from "../../values/format.ts";
import { layOut } from "../../values/layout.ts";
import type { Attempt } from "../execute/attempt.ts";
import type { Lane } from "../execute/lane.ts";
import { Scope } from "./evaluate.ts";
import { openPrompt, print } from "./prompt.ts";
import { variablesAt } from "./variables.ts";

const HELP = `EXPRESSION   print its value; await works, and Tab completes
p NAME       print a variable that is named like a command
let x = ...  keep a value for later lines
l            show the source of the failing function
c            go on with the run
q            quit the run (also Ctrl-D)`;

/** Tests that overlap take turns at the prompt. */
const keyboard = new Semaphore(1);

/** Shows the first failure of an attempt, and waits until the user leaves the prompt. */
export function pause(attempt: Attempt, lane: Lane): Promise<void> {
  return keyboard.run(() => pauseNow(attempt, lane));
}

async function pauseNow(attempt: Attempt, { capture, settings, send, guard }: Lane): Promise<void> {
  const [{ thrown, described }] = attempt.record.errors;
  const [failure] = await described;
  guard.announce({ phase: attempt.phase, limit: 0 });
  send({ type: "paused", failures: await attempt.record.failures(), ...capture.take() });
  using _ = capture.switchTo(false);
  const style = createStyle(settings.color);
  const functions = variablesAt(attempt, failure.error?.frames ?? [], failure.phase);
  const evaluate = evidenceOf(thrown).evaluate ?? functions.at(-1)?.evaluate;
  // What the innermost function cannot see, such as the test's variables from inside a helper, is added by name.
  const extras = Object.assign({ ...attempt.fixtures }, ...functions.slice(0, -1).map(({ values }) => values));
  const variables = new Set([...Object.keys(extras), ...Object.keys(functions.at(-1)?.values ?? {}), "error"]);
  print(style.dim(`In scope: ${[...variables].join(", ")}. c goes on, q quits, h helps.`));
  const scope = new Scope(evaluate, { ...extras, error: thrown });
  const choice = await origin.exit(() => runPrompt(scope, failure, style));
  if (choice === "quit") send({ type: "quit" });
}

async function runPrompt(scope: Scope, failure: Failure, style: Style) {
  using prompt = openPrompt((text) => complete(text, scope, failure));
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
  const margin = (number: number) => (number === line ? ">" : " ") + String(number).padStart(4);
  return source.map((text, i) => `${margin(first + i)}  ${text}`).join("\n");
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
