/**
 * One run of several, as `--watch` and `--bisect` need them. Each is a process of its own with the same arguments, so
 * no module, plugin or setting is ever stale, and nothing piles up from one to the next.
 */

import { type ChildProcess, spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readIfPresent } from "../../../base/files.ts";
import { runtime } from "../../../host/runtime.ts";
import { ROUND_VARIABLE } from "../../../model/protocol.ts";
import type { RoundOrder, RoundReport } from "./types.ts";

export class Rounds {
  /** Resolves at Ctrl-C. */
  readonly interrupted: Promise<void>;
  isInterrupted = false;
  readonly #command: string[];
  readonly #environment: typeof process.env;
  readonly #stop: () => void;
  #child: ChildProcess | undefined;

  /** `environment` is the one that this process started with. */
  constructor(entry: string, args: readonly string[], environment: typeof process.env) {
    this.#command = [...runtime.selfCommand(entry), ...args];
    this.#environment = environment;
    ({ promise: this.interrupted, resolve: this.#stop } = Promise.withResolvers<void>());
  }

  async run(order: RoundOrder): Promise<RoundReport & { hasDied?: true }> {
    const folder = mkdtempSync(join(tmpdir(), "runner-round-"));
    try {
      writeFileSync(join(folder, "order.json"), JSON.stringify(order));
      const [program, ...args] = this.#command;
      // In a group of its own it gets Ctrl-C once, from here, and not a second time from the terminal.
      const child = this.#child = spawn(program, args, {
        env: { ...this.#environment, [ROUND_VARIABLE]: folder },
        stdio: order.isTrial ? ["ignore", "ignore", "inherit"] : "inherit",
        detached: process.platform !== "win32",
      });
      await new Promise((resolve, reject) => child.on("exit", resolve).on("error", reject));
      const report = readIfPresent(join(folder, "report.json"));
      return report ? JSON.parse(report) : { ids: [], failed: [], hasDied: true };
    } finally {
      this.#child = undefined;
      rmSync(folder, { recursive: true, force: true });
    }
  }

  interrupt(): void {
    this.isInterrupted = true;
    this.#stop();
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
