/** Leads every way of writing to standard output and error into one sink. Descriptors belong to the whole process. */

import type { Writable } from "node:stream";
import { runtime } from "../../host/runtime.ts";
import type { OutputSink, Stream } from "../../host/runtime_types.ts";
import { wrap } from "../../host/wrap.ts";

const STREAMS = [["stdout", 1], ["stderr", 2]] as const;
const WRITERS = ["write", "writev", "writeFile", "appendFile"].flatMap((name) => [name, `${name}Sync`]);
const DEVICES = new Map<unknown, Stream>([[1, 1], [2, 2], ["/dev/stdout", 1], ["/dev/stderr", 2]]);

export function redirectOutput(sink: OutputSink): void {
  redirectFiles(sink);
  for (const [name, stream] of STREAMS) replaceStream(name, () => createStream(sink, stream));
  redirectConsole();
  process.getBuiltinModule("node:module").syncBuiltinESMExports();
}

function redirectFiles(sink: OutputSink): void {
  const fs = process.getBuiltinModule("node:fs");
  for (const name of WRITERS) {
    wrap(fs, name, (call, [target, ...rest]) => {
      const stream = sink.isCapturing && DEVICES.get(target);
      return call(stream ? sink.descriptorFor(stream) : target, ...rest);
    });
  }
}

/** Streams cost milliseconds to load, and most tests never ask for one. */
function replaceStream(name: "stdout" | "stderr", make: () => unknown): void {
  let value: unknown;
  const accessors = { get: () => value ??= make(), set: (given: unknown) => void (value = given) };
  runtime.dropStream(name);
  Object.defineProperty(process, name, { ...accessors, configurable: true, enumerable: true });
}

function createStream(sink: OutputSink, stream: Stream): Writable {
  const { Writable } = process.getBuiltinModule("node:stream");
  const writable = new Writable({
    write(chunk, _encoding, done) {
      sink.write(stream, chunk);
      done();
    },
  });
  // The real streams cannot be closed either, and every later test needs this one.
  const end = (...args: unknown[]): Writable => {
    if (typeof args[0] === "string" || args[0] instanceof Uint8Array) writable.write(args[0]);
    process.nextTick(() => {
      writable.emit("finish");
      (args.findLast((arg) => typeof arg === "function") as (() => void) | undefined)?.();
    });
    return writable;
  };
  return Object.assign(writable, { fd: stream, isTTY: false, _isStdio: true, end, destroy: () => writable });
}

/** As on Node, the console writes through `process.stdout`, so a test that spies on that stream sees it. */
function redirectConsole(): void {
  type Methods = Record<string, (...args: unknown[]) => unknown>;
  let standIn: Methods | undefined;
  const create = () => {
    const { Console } = process.getBuiltinModule("node:console");
    const { Writable } = process.getBuiltinModule("node:stream");
    const [stdout, stderr] = (["stdout", "stderr"] as const).map((name) =>
      Object.assign(new Writable(), { write: (text: string) => process[name].write(text) })
    );
    return new Console({ stdout, stderr, ignoreErrors: false, colorMode: false }) as unknown as Methods;
  };
  const methods = console as unknown as Methods;
  for (const name of CONSOLE_METHODS) methods[name] = (...args) => (standIn ??= create())[name](...args);
  if ("write" in methods) methods.write = (...texts) => process.stdout.write(texts.join(""));
}

const CONSOLE_METHODS = (
  "log info debug warn error trace dir dirxml table assert count countReset group groupCollapsed groupEnd " +
  "time timeLog timeEnd clear"
).split(" ");
