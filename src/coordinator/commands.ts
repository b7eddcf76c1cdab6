/** Does what the command line asks. */

import { ExitCode } from "../model/events.ts";
import { ROUND_VARIABLE } from "../model/protocol.ts";
import type { Command, Settings } from "../model/settings.ts";
import { openReporters } from "../report/mod.ts";
import type { Program } from "./pools/mod.ts";
import type { Rounds } from "./rerun/rounds.ts";
import { EventBus } from "./session/event_bus.ts";
import { Session, type SessionOptions } from "./session/mod.ts";
import type { CoordinatorPlugins } from "./session/plugins.ts";
import type { Terminal } from "./session/terminal.ts";

/** Something that Ctrl-C stops: in good order the first time, and at once the second. */
export interface Interruptible {
  interrupt(): void;
  abort(): void;
}

/** What every command is given. */
interface Context {
  args: string[];
  settings: Settings;
  terminal: Terminal;
  plugins: CoordinatorPlugins;
  program: Program;
  /** Says what Ctrl-C stops from now on. Until then, it ends the process. */
  setInterruptTarget(target: Interruptible): void;
  crash(error: unknown): never;
}

export async function perform(command: Command, context: Context): Promise<ExitCode> {
  const { settings, terminal } = context;
  const round = process.env[ROUND_VARIABLE];
  if (round) return await runRound(round, context);
  switch (command.type) {
    case "print":
      terminal.write(command.text);
      return ExitCode.ok;
    case "run":
    case "collect":
    case "fixtures": {
      const reporters = await openReporters(settings, terminal);
      return await runSession({ purpose: command.type, settings, reporters }, context);
    }
    case "merge":
      return await mergeReports(command.logs, context);
    case "watch":
    case "looponfailing": {
      const watch = new (await import("./rerun/watch.ts")).Watch(settings, await openRounds(context), terminal.write);
      return await (command.type === "watch" ? watch.follow() : watch.loopOnFailing());
    }
    case "bisect": {
      const { bisect } = await import("./rerun/bisect.ts");
      return await bisect(command, settings, await openRounds(context), terminal.write);
    }
    case "init":
      return (await import("../cli/init/mod.ts")).init(settings, terminal.write);
    case "serve": {
      const stop = new AbortController();
      context.setInterruptTarget({ interrupt: () => stop.abort(), abort: () => stop.abort() });
      const { serve } = await import("./remote/agent/serve.ts");
      return await serve(command.address, settings, context.program, terminal.write, stop.signal);
    }
  }
}

function runSession(
  options: Omit<SessionOptions, "plugins" | "program" | "crash">,
  context: Context,
): Promise<ExitCode> {
  const { plugins, program, crash } = context;
  const session = new Session({ ...options, plugins, program, crash });
  context.setInterruptTarget(session);
  return session.run();
}

/** Replays report logs into the reporters, as if they were one run. */
async function mergeReports(logs: string[], { settings, terminal, plugins }: Context): Promise<ExitCode> {
  // Read first, so that logs which are refused leave earlier report files as they were.
  const { events, summary } = (await import("../report/log/merge.ts")).mergeLogs(logs);
  const eventBus = new EventBus(plugins.all, await openReporters(settings, terminal), settings);
  events.forEach(eventBus.emit);
  await eventBus.settle();
  return await eventBus.finish(summary);
}

async function openRounds({ program, args, setInterruptTarget, plugins }: Context): Promise<Rounds> {
  for (const { worker } of program.spareThreads.splice(0)) worker.terminate();
  const rounds = new (await import("./rerun/rounds.ts")).Rounds(program.entry, args, plugins.originalEnvironment);
  setInterruptTarget(rounds);
  return rounds;
}

async function runRound(folder: string, context: Context): Promise<ExitCode> {
  const { order, settings, reporter } = (await import("./rerun/rounds.ts")).joinRound(folder, context.settings);
  const reporters = order.isTrial ? [] : await openReporters(settings, context.terminal);
  return await runSession({ ...order, settings, reporters: [...reporters, reporter] }, context);
}
