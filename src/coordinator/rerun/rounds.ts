/**
 * One run of several, as `--watch` and `--bisect` need them. Each is a process of its own with the same arguments, so
 * no module, plugin or setting is ever stale, and nothing piles up from one to the next.
 */

import { type ChildProcess, spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readIfPresent } from "../../base/files.ts";
import { parseJson, toJson } from "../../base/originals.ts";
import { runtime } from "../../host/runtime.ts";
import { ExitCode, isFailing, type Reporter } from "../../model/events.ts";
import { idOf } from "../../model/listing.ts";
import { ROUND_VARIABLE } from "../../model/protocol.ts";
import type { Settings } from "../../model/settings.ts";
import type { Narrowing } from "../select/narrowing.ts";

/** What a round is told. This and its report are files in the folder that `ROUND_VARIABLE` names. */
export interface RoundOrder {
  purpose: "run" | "collect";
  narrowing?: Narrowing;
  /** What the keys of watch mode have asked for. */
  keyword?: string;
  updates?: boolean;
  /** A trial runs on one worker, and leaves no trace: no output, no report file, no history. */
  isTrial?: boolean;
}

export interface RoundReport {
  /** Under `collect`, the selected items in their order. Otherwise those that have a result. */
  ids: string[];
  failed: string[];
  /** One for each of those, and one for each error of the run, which has no id. */
  failures: { id?: string; file?: string; message?: string }[];
  /** Whether it was not stopped early. */
  isComplete?: boolean;
  /** As the round has read it, which may be newer than what the first process knows. */
  configuration?: Pick<Settings, "projects" | "configFiles">;
}

export class Rounds {
  readonly #interruption = Promise.withResolvers<void>();
  /** Resolves at Ctrl-C. */
  readonly interrupted = this.#interruption.promise;
  isInterrupted = false;
  readonly #command: string[];
  readonly #environment: typeof process.env;
  #child: ChildProcess | undefined;

  /** `environment` is the one that this process started with. */
  constructor(entry: string, args: readonly string[], environment: typeof process.env) {
    this.#command = [...runtime.selfCommand(entry), ...args];
    this.#environment = environment;
  }

  /** With `keepsKeyboard`, the round's standard input is empty. */
  async run(order: RoundOrder, keepsKeyboard = false): Promise<RoundReport & { hasDied?: true }> {
    const folder = mkdtempSync(join(tmpdir(), "runner-round-"));
    try {
      writeFileSync(join(folder, "order.json"), JSON.stringify(order));
      const [program, ...args] = this.#command;
      // In a group of its own it gets Ctrl-C once, from here, and not a second time from the terminal.
      const child = this.#child = spawn(program, args, {
        env: { ...this.#environment, [ROUND_VARIABLE]: folder },
        stdio: order.isTrial
          ? ["ignore", "ignore", "inherit"]
          : [keepsKeyboard ? "ignore" : "inherit", "inherit", "inherit"],
        detached: process.platform !== "win32",
      });
      await new Promise((resolve, reject) => child.on("exit", resolve).on("error", reject));
      const report = readIfPresent(join(folder, "report.json"));
      return report ? JSON.parse(report) : { ids: [], failed: [], failures: [], hasDied: true };
    } finally {
      this.#child = undefined;
      rmSync(folder, { recursive: true, force: true });
    }
  }

  interrupt(): void {
    this.isInterrupted = true;
    this.#interruption.resolve();
    this.cancel();
  }

  /** Stops the running round in good order. */
  cancel(): void {
    // On Windows the console has told it already, and a signal would kill it outright.
    if (process.platform !== "win32") this.#signal("SIGINT");
  }

  /** The round takes this for its own second Ctrl-C. */
  abort(): void {
    this.#signal("SIGTERM");
  }

  /** On Deno, `child.kill` sends only its first signal. */
  #signal(name: string): void {
    if (this.#child?.pid && this.#child.exitCode === null) process.kill(this.#child.pid, name);
  }
}

/** The side of the process that was started to run a round. */
export function joinRound(folder: string, given: Settings) {
  const order: RoundOrder = parseJson(readFileSync(join(folder, "order.json"), "utf8"));
  const report: RoundReport = { ids: [], failed: [], failures: [] };
  report.configuration = { projects: given.projects, configFiles: given.configFiles };
  // The first process has turned `--changed` into the narrowing already.
  const settings: Settings = { ...given, changed: undefined, ...order.isTrial && forTrial(given) };
  if (order.keyword) settings.keyword = order.keyword;
  if (order.updates) settings.update = "write";
  const reporter: Reporter = (event) => {
    if (event.type === "listing") {
      report.ids = event.files.flatMap((file) => file.items.map((item) => idOf(file, item)));
    } else if (event.type === "item") {
      const { id, file, message, outcome } = event.result;
      report.ids.push(id);
      if (!isFailing(outcome)) return;
      report.failed.push(id);
      report.failures.push({ id, file, message });
    } else if (event.type === "error") report.failures.push({ message: event.failure.message });
    else if (event.type === "finish") {
      const { stopped, exitCode } = event.summary;
      report.isComplete = !stopped && exitCode !== ExitCode.usage;
      writeFileSync(join(folder, "report.json"), toJson(report));
    }
  };
  return { order, settings, reporter };
}

function forTrial({ workers }: Settings): Partial<Settings> {
  return { workers: workers === 0 ? 0 : 1, maxfail: 0, retries: 0, pdb: false, coverage: undefined, transports: [] };
}
