/** Makes child processes on Deno use the worker's output and environment. */

import type { SpawnSyncOptions } from "node:child_process";
import { redirectNodeChildren } from "../child_processes.ts";
import type { OutputSink, Stream } from "../runtime_types.ts";
import { redirectEntry } from "../wrap.ts";

/** The variables that this thread has taken out of its own environment. */
export const deletedVariables: Set<string> = new Set();

export function redirectSpawning(sink: OutputSink): void {
  redirectNodeChildren(sink, withoutDeleted);
  redirectCommands(sink);
}

/** Deno's synchronous calls always add the real environment, from which a thread cannot take a variable. */
function withoutDeleted(args: unknown[], isScript: boolean): unknown[] {
  const [program, ...rest] = args;
  const options = rest.find((arg) => typeof arg === "object" && !Array.isArray(arg)) as SpawnSyncOptions | undefined;
  const names = [...deletedVariables].filter((name) =>
    /^\w+$/.test(name) && (options?.env ?? process.env)[name] === undefined
  );
  if (names.length === 0 || Deno.build.os === "windows") return args;
  if (isScript || options?.shell) return [`unset ${names.join(" ")}; ${program}`, ...rest];
  return ["env", [...names.flatMap((name) => ["-u", name]), program, ...rest.find(Array.isArray) ?? []], options];
}

function redirectCommands(sink: OutputSink): void {
  const { Command: Original } = Deno;

  class Command {
    readonly #program: string | URL;
    readonly #options: Deno.CommandOptions;

    constructor(program: string | URL, options: Deno.CommandOptions = {}) {
      // `fork` needs `execPath` as it is, so a compiled file is exchanged for the installed Deno here.
      this.#program = Deno.build.standalone && program === Deno.execPath() ? "deno" : program;
      this.#options = options;
    }

    spawn(): Deno.ChildProcess {
      const child = this.#prepare("inherit").spawn();
      sink.noteChild(child.pid);
      return child;
    }

    output(): Promise<Deno.CommandOutput> {
      return this.#prepare("piped").output();
    }

    outputSync(): Deno.CommandOutput {
      return this.#prepare("piped").outputSync();
    }

    #prepare(usual: "inherit" | "piped"): Deno.Command {
      const { env, clearEnv, stdout = usual, stderr = usual } = this.#options;
      // A descriptor is taken where the types offer only words.
      const target = (given: string, stream: Stream) => redirectEntry(given, stream, sink) as "inherit";
      sink.noteChild();
      return new Original(this.#program, {
        ...this.#options,
        clearEnv: true,
        env: clearEnv ? env : { ...Deno.env.toObject(), ...env },
        stdout: target(stdout, 1),
        stderr: target(stderr, 2),
      });
    }
  }

  Object.defineProperty(Deno, "Command", { value: Command, configurable: true, writable: true, enumerable: true });
}
