/** `--bisect`: finds the earlier items that make one fail. */

import { join } from "node:path";
import { UsageError } from "../../base/errors.ts";
import { relativeId } from "../../base/paths.ts";
import { count, didYouMean, shellQuote } from "../../base/text.ts";
import { ExitCode } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import type { Narrowing } from "../select/narrowing.ts";
import type { Rounds } from "./rounds.ts";

/** The status is that of the item: 1 if it fails, alone or after others, and 0 if it does not. */
export async function bisect(
  { id, flags }: { id: string; flags: string[] },
  settings: Settings,
  rounds: Rounds,
  write: (text: string) => void,
): Promise<ExitCode> {
  const { ids } = await rounds.run({ purpose: "collect", isTrial: true });
  if (rounds.isInterrupted) return ExitCode.interrupted;
  if (!ids.includes(id)) {
    const advice = didYouMean(id, ids) || "; --collect-only lists them";
    throw new UsageError(`Cannot bisect "${id}": it is not among the selected items${advice}`);
  }
  const earlier = ids.slice(0, ids.indexOf(id));

  async function failsAfter(some: string[]): Promise<boolean> {
    if (rounds.isInterrupted) return false;
    const narrowing: Narrowing = { type: "ids", ids: [...some, id], inOrder: true };
    const { failed, hasDied = false } = await rounds.run({ purpose: "run", isTrial: true, narrowing });
    const fails = failed.includes(id) || hasDied;
    if (settings.verbosity >= 0 && !rounds.isInterrupted) {
      write(`after ${count(some.length, "item")}: ${fails ? "fails" : "passes"}\n`);
    }
    return fails;
  }

  let causes: string[] | undefined;
  if (await failsAfter([])) causes = [];
  else if (await failsAfter(earlier)) causes = await minimize(earlier, failsAfter);
  const nowFailsAlone = Boolean(causes?.length) && await failsAfter([]);
  if (rounds.isInterrupted) return ExitCode.interrupted;
  if (nowFailsAlone) {
    write(`\n${id} passed on its own at first, and now fails on its own: a test has left something on disk.\n`);
    return ExitCode.failed;
  }
  if (!causes) {
    const items = count(earlier.length, "item");
    write(`\n${id} passes after the ${items} before it; if it failed in a shuffled run, give that --shuffle=SEED.\n`);
    return ExitCode.ok;
  }
  const finding = causes.length === 0
    ? "fails on its own."
    : `fails after:\n${causes.map((cause) => `  ${cause}\n`).join("").trimEnd()}`;
  const words = [...flags, ...[...causes, id].map((each) => asArgument(each, settings))].map(shellQuote);
  write(`\n${id} ${finding}\nTo see it fail:\n  runner -n 1 ${words.join(" ")}\n`);
  return ExitCode.failed;
}

function asArgument(id: string, { root, cwd }: Settings): string {
  const [file, ...rest] = id.split("::");
  return [relativeId(cwd, join(root, file)), ...rest].join("::");
}

/**
 * Shrinks a list to a part that still has an effect, and from which nothing more can be taken.
 * `hasEffect` holds for `all` and not for the empty list, and is always asked with elements in their first order.
 * One needed element among n takes about log n questions, and k of them about k times that.
 */
export async function minimize<T>(all: readonly T[], hasEffect: (some: T[]) => Promise<boolean>): Promise<T[]> {
  let needed: T[] = [];
  let candidates = [...all];
  do {
    // The shortest start of the candidates that is enough ends in one that is needed.
    let [tooFew, enough] = [0, candidates.length];
    while (enough - tooFew > 1) {
      const middle = (tooFew + enough) >> 1;
      if (await hasEffect([...candidates.slice(0, middle), ...needed])) enough = middle;
      else tooFew = middle;
    }
    needed = [candidates[enough - 1], ...needed];
    candidates = candidates.slice(0, enough - 1);
  } while (candidates.length > 0 && !await hasEffect(needed));
  return needed;
}
