/** The two pipes through which a command's output comes back. */

import { type ChildProcess, spawnSync } from "node:child_process";
import { closeSync, constants, openSync, readSync, rmSync } from "node:fs";
import { join } from "node:path";
import { codeOf } from "../../base/errors.ts";
import { clearTimeout, setTimeout, type Timer } from "../../base/originals.ts";

/** Takes bytes of standard output (0) or standard error (1), and gives whether it wants more. */
type Sink = (stream: number, bytes: Buffer) => boolean;

export interface Channels {
  /** What to give the next child as its standard output and standard error. */
  open(): (number | "pipe")[];
  /** Passes on the child's output. The function that it gives is called once the child has exited, to take the rest. */
  listen(child: ChildProcess, sink: Sink): () => void | Promise<void>;
  /** Drops all that comes from now on, until the function that it gives is called. */
  discard(): () => void;
  close(): void;
}

/**
 * The "pipes" of `node:child_process` may be sockets, and on Linux a socket cannot be opened by name: `echo >/dev/stderr`
 * would fail. Files would be cut short by the same line. So there the output goes through named pipes.
 */
export function openChannels(folder: string): Channels {
  const readers = process.platform === "linux" ? idleReaders.pop() ?? makeReaders(folder) : undefined;
  return readers ? namedPipes(readers) : hostPipes();
}

/** Making named pipes costs a process, so those that nobody writes to any more serve the next case. */
const idleReaders: number[][] = [];
const scratch = Buffer.allocUnsafe(1 << 16);
const SLOWEST_POLL_MS = 16;

function makeReaders(folder: string): number[] | undefined {
  const paths = [".runner-out", ".runner-err"].map((name) => join(folder, name));
  try {
    if (spawnSync("mkfifo", paths, { stdio: "ignore" }).status !== 0) return undefined;
    const readers = paths.map((path) => openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
    // Without /proc a pipe that has lost its name cannot be opened again.
    closeSync(openWriter(readers[0]));
    return readers;
  } catch {
    return undefined;
  } finally {
    for (const path of paths) rmSync(path, { force: true });
  }
}

function openWriter(reader: number): number {
  return openSync(`/proc/self/fd/${reader}`, constants.O_WRONLY);
}

/** The number of bytes read into `scratch`: 0 if no process can write any more, and -1 if none has just now. */
function readSome(reader: number): number {
  try {
    return readSync(reader, scratch, 0, scratch.length, null);
  } catch (error) {
    if (codeOf(error) === "EAGAIN" || codeOf(error) === "EINTR") return -1;
    throw error;
  }
}

/** Passes on what comes through the pipes. The function that it gives takes the rest, and stops. */
function poll(readers: number[], sink: Sink): () => void {
  const drain = () => {
    let busy = false;
    readers.forEach((reader, stream) => {
      for (let size; (size = readSome(reader)) > 0;) {
        busy = true;
        if (!sink(stream, Buffer.from(scratch.subarray(0, size)))) break;
      }
    });
    return busy;
  };
  // Neither host can wait on a bare descriptor. Only a command that fills the pipe ever waits for this timer.
  let timer: Timer;
  const wait = (delay: number) => {
    timer = setTimeout(() => wait(drain() ? 1 : Math.min(delay * 2, SLOWEST_POLL_MS)), delay);
  };
  wait(4);
  return () => {
    clearTimeout(timer);
    drain();
  };
}

function namedPipes(readers: number[]): Channels {
  let writers: number[] = [];
  const dropWriters = () => writers.splice(0).forEach((writer) => closeSync(writer));
  return {
    open: () => writers = readers.map(openWriter),
    listen(_child, sink) {
      dropWriters();
      return poll(readers, sink);
    },
    // One read at a time, so that a process that never stops writing cannot hold the worker.
    discard: () => poll(readers, () => false),
    close() {
      dropWriters();
      if (readers.every((reader) => readSome(reader) === 0)) idleReaders.push(readers);
      else readers.forEach((reader) => closeSync(reader));
    },
  };
}

/** How long output may still arrive from a command that has exited while a background process holds its pipes. */
const GRACE_MS = 200;

export function hostPipes(): Channels {
  const children: ChildProcess[] = [];
  return {
    open: () => ["pipe", "pipe"],
    listen(child, sink) {
      children.push(child);
      [child.stdout, child.stderr].forEach((pipe, stream) => pipe?.on("data", (bytes) => sink(stream, bytes)));
      const closed = new Promise((resolve) => child.once("close", resolve));
      return () =>
        new Promise((resolve) => {
          const timer = setTimeout(resolve, GRACE_MS);
          closed.then(() => (clearTimeout(timer), resolve()));
        });
    },
    discard() {
      for (const child of children) {
        for (const pipe of [child.stdout, child.stderr]) pipe?.removeAllListeners("data").resume();
      }
      return () => {};
    },
    close() {
      for (const child of children) for (const pipe of [child.stdout, child.stderr]) pipe?.destroy();
    },
  };
}
