/** Plays made-up events to the reporters, for the tests of src/report. */

import { readInvocation } from "../../src/cli/mod.ts";
import { isFailing, type ItemResult, type Outcome, type RunEvent, type Summary } from "../../src/model/events.ts";
import { openReporters, type Output } from "../../src/report/mod.ts";

export function result(name: string, outcome: Outcome = "passed", rest: Partial<ItemResult> = {}): ItemResult {
  const message = rest.message ?? "boom";
  const failure = isFailing(outcome) ? { message, failures: [{ phase: "call" as const, message }] } : {};
  return { id: `a.ts::${name}`, outcome, duration: 0.25, worker: "w0", file: "a.ts", line: 3, ...failure, ...rest };
}

export const START: RunEvent = { type: "start", runner: "1.0.0", host: "bun", root: "/project", time: 0 };

type Collected = Extract<RunEvent, { type: "collected" }>;

/** The events of a whole run with these results. */
export function run(results: ItemResult[], ending: Partial<Summary> = {}, found: Partial<Collected> = {}): RunEvent[] {
  const counts: Summary["counts"] = {};
  for (const { outcome } of results) counts[outcome] = (counts[outcome] ?? 0) + 1;
  const exitCode = results.some(({ outcome }) => isFailing(outcome)) ? 1 : 0;
  const summary: Summary = { exitCode, duration: 1.5, counts, deselected: 0, notRun: 0, ...ending };
  const { deselected, notRun } = summary;
  return [
    START,
    { type: "collected", selected: results.length + notRun, deselected, focused: 0, ...found },
    ...results.map((result): RunEvent => ({ type: "item", result })),
    { type: "finish", summary },
  ];
}

export interface Player {
  /** Each write to standard output. */
  writes: string[];
  /** What the reporters threw. */
  errors: Error[];
  send(...events: RunEvent[]): Promise<string>;
}

/** Opens the reporters that these arguments ask for. `send` gives all output so far. */
export async function open(cwd: string, args: string[] = [], given: Partial<Output> = {}): Promise<Player> {
  const [writes, errors]: [string[], Error[]] = [[], []];
  const output = {
    write: (text: string) => void writes.push(text),
    isTerminal: false,
    columns: () => 40,
    env: {},
    ...given,
  };
  const { settings } = await readInvocation({ args, cwd, ...output, pluginOptions: () => Promise.resolve([]) });
  const reporters = await openReporters(settings, output);
  async function send(...events: RunEvent[]): Promise<string> {
    for (const event of events) {
      for (const reporter of reporters) {
        try {
          await reporter(event);
        } catch (error) {
          errors.push(error as Error);
        }
      }
    }
    return writes.join("");
  }
  return { writes, errors, send };
}

export async function play(cwd: string, args: string[], events: RunEvent[], given?: Partial<Output>): Promise<string> {
  const player = await open(cwd, args, given);
  const output = await player.send(...events);
  if (player.errors.length) throw player.errors[0];
  return output;
}
