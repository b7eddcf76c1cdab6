/** Reading and writing files so that nothing is lost. */

import {
  chmodSync,
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { codeOf, unlessThrows } from "./errors.ts";
import { random } from "./originals.ts";

/** Replaces a file in one step, keeping its mode and any symbolic link that leads to it. Makes missing folders. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const before = statSync(path, { throwIfNoEntry: false });
  // A device or a pipe, such as /dev/stdout, cannot be replaced.
  if (before && !before.isFile()) return writeFileSync(path, content);
  const target = before ? realpathSync(path) : path;
  const draft = join(dirname(target), `.${basename(target).slice(0, 64)}.${random().toString(36).slice(2)}.tmp`);
  mkdirSync(dirname(target), { recursive: true });
  try {
    writeFileSync(draft, content, { flag: "wx" });
    if (before) chmodSync(draft, before.mode);
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}

/** A file's text, or nothing if it cannot be read. */
export function readIfPresent(path: string): string | undefined {
  return unlessThrows(() => readFileSync(path, "utf8"));
}

/** Makes a folder inside the project's `.runner/`, which ignores itself in git, and returns its path. */
export function stateFolder(root: string, ...parts: string[]): string {
  const folder = join(root, ".runner", ...parts);
  mkdirSync(folder, { recursive: true });
  const ignore = join(root, ".runner", ".gitignore");
  if (!existsSync(ignore)) writeFileSync(ignore, "*\n");
  return folder;
}

/** What is at a path; nothing if it is missing, or could not even be a path. */
export function statOf(path: string): Stats | undefined {
  return unlessThrows(() => statSync(path, { throwIfNoEntry: false }));
}

/** Reads UTF-8 or UTF-16 and drops a byte-order mark. Without a mark, UTF-16 is known by an ASCII first character. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe || first > 0 && second === 0) return new TextDecoder("utf-16le").decode(bytes);
  if (first === 0xfe && second === 0xff || first === 0 && second > 0) return new TextDecoder("utf-16be").decode(bytes);
  return new TextDecoder().decode(bytes);
}

/** Writes all of `data`, waiting while a pipe is full. */
export function writeFully(descriptor: number, data: string | Uint8Array): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
