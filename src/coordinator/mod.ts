/** The start of the coordinator: reads the command line, does what it asks, and ends the process. */

import { rmSync } from "node:fs";
import { join } from "node:path";
import { codeOf, messageOf, UsageError } from "../base/errors.ts";
import { readInvocation } from "../cli/mod.ts";
import { runtime } from "../host/runtime.ts";
import { ExitCode } from "../model/events.ts";
import { ROUND_VARIABLE } from "../model/protocol.ts";
import type { Settings } from "../model/settings.ts";
import { type Interruptible, perform } from "./commands.ts";
import type { Program } from "./pools/mod.ts";
import { discoverFiles } from "./session/discovery.ts";
import { CoordinatorPlugins } from "./session/plugins.ts";
import { complain, Terminal } from "./session/terminal.ts";

export async function coordinate(args: string[], program: Program): Promise<never> {
  let interruptTarget: Interruptible | undefined;
  let isInterrupted = false;

  function crash(error: unknown): never {
    interruptTarget?.abort();
    complain(`internal error; this is a bug in the runner, not in your tests\n${(error as Error)?.stack ?? error}`);
    return runtime.exit(ExitCode.bug);
  }

  function interrupt(): void {
    if (interruptTarget && !isInterrupted) {
      isInterrupted = true;
      return interruptTarget.interrupt();
    }
    interruptTarget?.abort();
    runtime.exit(ExitCode.interrupted);
  }

  // Should the event loop ever run dry, the run has not finished, and must not look green.
  process.exitCode = ExitCode.bug;
  process.on("uncaughtException", crash).on("unhandledRejection", crash);
  for (const signal of process.platform === "win32" ? ["SIGINT", "SIGBREAK"] : ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, interrupt);
  }
  const terminal = new Terminal();
  terminal.onBroken = (error) => {
    if (codeOf(error) !== "EPIPE") complain(`Cannot write to standard output: ${messageOf(error)}`);
    if (!isInterrupted) interruptTarget?.interrupt();
  };

  const plugins = new CoordinatorPlugins();
  try {
    const pluginOptions = (draft: Settings) => plugins.load(draft, discoverFiles(draft).conftests);
    const surroundings = { cwd: process.cwd(), env: process.env, isTerminal: terminal.isTerminal };
    const { command, settings } = await readInvocation({ args, ...surroundings, pluginOptions });
    if (settings.clearsCache && !process.env[ROUND_VARIABLE]) clearCache(settings.root);
    await plugins.adoptProjects(settings, {
      runsTests: ["run", "watch", "looponfailing", "bisect"].includes(command.type),
    });
    const setInterruptTarget = (next: Interruptible) => void (interruptTarget = next);
    const status = await perform(command, { args, settings, terminal, plugins, program, setInterruptTarget, crash });
    return runtime.exit(status || (terminal.isBroken ? ExitCode.interrupted : ExitCode.ok));
  } catch (error) {
    if (!(error instanceof UsageError)) return crash(error);
    complain(error.message);
    // The flag that is called unknown may be one that such a file adds.
    for (const [file, thrown] of plugins.broken) {
      complain(`${file} could not be loaded: ${(await import("./session/plugin_loading.ts")).explain(thrown)}`);
    }
    return runtime.exit(ExitCode.usage);
  }
}

function clearCache(root: string): void {
  for (const name of ["history.json", "cache"]) rmSync(join(root, ".runner", name), { recursive: true, force: true });
}
