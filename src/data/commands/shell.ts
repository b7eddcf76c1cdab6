/** Runs the scripts of one case with `sh`, and leaves none of their processes behind. */

import { type ChildProcess, spawn } from "node:child_process";
import { closeSync, openSync, unlinkSync, writeSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { codeOf, unlessThrows } from "../../base/errors.ts";
import { statOf } from "../../base/files.ts";
import { encodeExactly } from "../encoding.ts";
import { type Channels, openChannels } from "./channels.ts";

/** For each stream of a command, and each file that is checked. */
export const MAX_OUTPUT_BYTES = 16 << 20;

interface ShellResult {
  out: Buffer;
  err: Buffer;
  /** As `sh` would give it: 128 and its number for a signal. */
  status: number;
  /** The stream that went over the limit, at which the command was stopped. */
  overLimit?: string;
}

const STREAMS = ["standard output", "standard error"];
const WINDOWS = process.platform === "win32";

export class Shell {
  readonly #folder: string;
  readonly #signal: AbortSignal;
  readonly #channels: Channels;
  /** Those whose process groups have members: a server that one step starts lives on through the later steps. */
  readonly #living = new Set<ChildProcess>();
  #chunks: Buffer[][] = [[], []];
  #stopDiscarding: (() => unknown) | undefined;

  constructor(folder: string, signal: AbortSignal, channels = openChannels(folder)) {
    this.#folder = folder;
    this.#signal = signal;
    this.#channels = channels;
    signal.addEventListener("abort", this.#killAll);
  }

  /** Ends when `sh` does, whatever it left running in the background. */
  async run(script: string, input: string, env: NodeJS.ProcessEnv): Promise<ShellResult> {
    this.#signal.throwIfAborted();
    const child = this.#start(script, input, env);
    this.#living.add(child);
    const chunks: Buffer[][] = this.#chunks = [[], []];
    const sizes = [0, 0];
    let overLimit: string | undefined;
    const takeRest = this.#channels.listen(child, (stream, bytes) => {
      if ((sizes[stream] += bytes.length) <= MAX_OUTPUT_BYTES) return chunks[stream].push(bytes) > 0;
      overLimit ??= STREAMS[stream];
      this.#killAll();
      return false;
    });
    let status: number;
    try {
      status = await statusOf(child);
    } finally {
      await takeRest();
    }
    // The number of an empty group may be given to a stranger before the case ends.
    if (!signalGroup(child, 0)) this.#living.delete(child);
    this.#signal.throwIfAborted();
    const [out, err] = this.outputSoFar();
    return { out, err, status, overLimit };
  }

  /** The standard output and standard error of the latest command. */
  outputSoFar(): Buffer[] {
    return this.#chunks.map((chunks) => Buffer.concat(chunks));
  }

  /** Keeps reading what the background processes write, so that they never wait, and drops it. */
  discardLaterOutput(): void {
    this.#chunks = [[], []];
    if (this.#living.size > 0) this.#stopDiscarding = this.#channels.discard();
  }

  close(): void {
    this.#signal.removeEventListener("abort", this.#killAll);
    this.#killAll();
    this.#stopDiscarding?.();
    this.#channels.close();
  }

  #killAll = (): void => {
    for (const child of this.#living) signalGroup(child, "SIGKILL");
    this.#living.clear();
  };

  #start(script: string, input: string, env: NodeJS.ProcessEnv): ChildProcess {
    const stdin = input === "" ? "ignore" : namelessFile(this.#folder, input);
    try {
      const stdio = [stdin, ...this.#channels.open()] as const;
      return spawn(shellFor(env), ["-c", script, "sh"], {
        cwd: this.#folder,
        env,
        detached: !WINDOWS,
        stdio: [...stdio],
      });
    } catch (error) {
      throw explained(error);
    } finally {
      if (stdin !== "ignore") closeSync(stdin);
    }
  }
}

/** A case may set a `PATH` of its own, which need not hold the shell. */
function shellFor(env: NodeJS.ProcessEnv): string {
  const { PATH = "" } = process.env;
  if (env.PATH === PATH) return "sh";
  const candidates = PATH.split(delimiter).map((folder) => resolve(folder, WINDOWS ? "sh.exe" : "sh"));
  return candidates.find((path) => statOf(path)?.isFile()) ?? "sh";
}

/** Unlike a pipe, a file needs no feeding, and a command may leave it unread or open it as `/dev/stdin`. */
function namelessFile(folder: string, text: string): number {
  const path = join(folder, ".runner-input");
  const descriptor = openSync(path, "wx+");
  unlinkSync(path);
  const bytes = encodeExactly(text);
  for (let at = 0; at < bytes.length;) at += writeSync(descriptor, bytes, at, bytes.length - at, at);
  return descriptor;
}

function statusOf(child: ChildProcess): Promise<number> {
  return new Promise((resolve, reject) => {
    child.once("error", (error) => reject(explained(error)));
    child.once("exit", (code, signal) => {
      resolve(signal ? import("node:os").then((os) => 128 + os.constants.signals[signal]) : code!);
    });
  });
}

function explained(error: unknown): unknown {
  if (codeOf(error) === "E2BIG") return new Error("the script is too long; put it in a [file] and run that");
  if (codeOf(error) === "ENOENT") {
    return new Error("it is not on the PATH, or an earlier step removed the case's folder");
  }
  return error;
}

/** Gives whether the group had any member. */
function signalGroup(child: ChildProcess, signal: "SIGKILL" | 0): boolean {
  const { pid } = child;
  if (pid === undefined) return false;
  return unlessThrows(() => WINDOWS ? child.kill(signal) : process.kill(-pid, signal)) ?? false;
}
