/** Makes standard input look empty to tests that share the runner's process. A worker process gets an empty one. */

import { openSync } from "node:fs";
import { isStandardInput, NULL_DEVICE } from "../host/devices.ts";
import { runtime } from "../host/runtime.ts";
import { wrap } from "../host/wrap.ts";

const { getBuiltinModule } = process;
const READERS = ["open", "read", "readv", "readFile", "fstat"].flatMap((name) => [name, `${name}Sync`]);

export function emptyStandardInput(): void {
  let descriptor: number | undefined;
  const replaced = (target: unknown) =>
    !isStandardInput(target) ? target : target === 0 ? descriptor ??= openSync(NULL_DEVICE, "r") : NULL_DEVICE;
  const fs = getBuiltinModule("node:fs");
  for (const name of READERS) wrap(fs, name, (call, [target, ...rest]) => call(replaced(target), ...rest));
  for (const name of ["open", "readFile"]) {
    wrap(fs.promises, name, (call, [target, ...rest]) => call(replaced(target), ...rest));
  }
  replaceStream();
  // What these give at the end of the input.
  for (const [name, answer] of [["prompt", null], ["confirm", false], ["alert", undefined]] as const) {
    wrap(globalThis, name, () => answer);
  }
  runtime.emptyInput();
}

/** Streams cost milliseconds to load, and most tests never ask for this one. */
function replaceStream(): void {
  let value: unknown;
  const make = () => Object.assign(getBuiltinModule("node:stream").Readable.from([], { objectMode: false }), { fd: 0 });
  const accessors = { get: () => value ??= make(), set: (given: unknown) => void (value = given) };
  runtime.dropStream("stdin");
  Object.defineProperty(process, "stdin", { ...accessors, configurable: true, enumerable: true });
}
