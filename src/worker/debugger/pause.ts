/** `--pdb`: shows the failure of an attempt and opens the prompt, before teardown. */

import { origin } from "../../model/running.ts";
import type { Attempt } from "../execute/attempt.ts";
import { postMortem } from "./mod.ts";
import type { WorkerContext } from "../context.ts";

export async function pause(attempt: Attempt, { capture, settings, send, guard }: WorkerContext): Promise<void> {
  const [{ thrown, described }] = attempt.record.errors;
  const [failure] = await described;
  guard.announce({ phase: attempt.phase, limit: 0 });
  send({ type: "paused", failures: await attempt.record.failures(), ...capture.take() });
  using _ = capture.switchTo(false);
  const choice = await origin.exit(() => postMortem(thrown, failure, attempt.fixtures ?? {}, settings));
  if (choice === "quit") send({ type: "quit" });
}
