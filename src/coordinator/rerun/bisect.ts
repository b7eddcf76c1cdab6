/** `--bisect`: finds the earlier items that make one fail. */

import { join } from "node:path";
import { UsageError } from "../../base/errors.ts";
import { didYouMean } from "../../base/nearest.ts";
import { relativeId } from "../../base/paths.ts";
import { count, shellQuote } from "../../base/text.ts";
import { ExitCode } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import { minimize } from "./minimize.ts";
import type { Rounds } from "./rounds/mod.ts";

/** The status is that of the item: 1 if it fails, alone or after others, and 0 if it does not. */
export async function bisect(
  id: string,
  settings: Settings,
  rounds: Rounds,
  write: (text: string) => void,
): Promise<ExitCode> {
  const { ids } = await rounds.run({ purpose: "collect", isTrial: true });
  if (rounds.isInterrupted) return ExitCode.interrupted;
  if (!ids.includes(id)) {
    throw new UsageError(
      `Cannot bisect "${id}": it is not among the selected items${
        didYouMean(id, ids) || "; --collect-only lists them"
      }`,
    );
  }
  const earlier = ids.slice(0, ids.indexOf(id));

  async function failsAfter(some: string[]): Promise<boolean> {
    if (rounds.isInterrupted) return false;
    const { failed, hasDied = false } = await rounds.run({
      purpose: "run",
      isTrial: true,
      narrowing: { type: "ids", ids: [...some, id], inOrder: true },
    });
    const fails = failed.includes(id) || hasDied;
    if (settings.verbosity >= 0 && !rounds.isInterrupted) {
      write(`after ${count(some.length, "item")}: ${fails ? "fails" : "passes"}\n`);
    }
    return fails;
  }

  const culprits = await failsAfter([])
    ? []
    : await failsAfter(earlier)
    ? await minimize(earlier, failsAfter)
    : undefined;
  const isTainted = Boolean(culprits?.length) && await failsAfter([]);
  if (rounds.isInterrupted) return ExitCode.interrupted;
  if (isTainted) {
    write(`\n${id} passed on its own at first, and now fails on its own: a test has left something on disk.\n`);
    return ExitCode.failed;
  }
  if (!culprits) {
    write(
      `\n${id} passes after the ${
        count(earlier.length, "item")
      } before it; if it failed in a shuffled run, give that --shuffle=SEED.\n`,
    );
    return ExitCode.ok;
  }
  const finding = culprits.length === 0
    ? "fails on its own."
    : `fails after:\n${culprits.map((culprit) => `  ${culprit}\n`).join("").trimEnd()}`;
  const words = [...culprits, id].map((each) => shellQuote(asArgument(each, settings)));
  write(`\n${id} ${finding}\nTo see it fail:\n  runner -n 1 ${words.join(" ")}\n`);
  return ExitCode.failed;
}

function asArgument(id: string, { root, cwd }: Settings): string {
  const [file, ...rest] = id.split("::");
  return [relativeId(cwd, join(root, file)), ...rest].join("::");
}
