/** Checks that another machine has the same tests and code, since a pass there would otherwise mean nothing here. */

import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { open, readFile } from "node:fs/promises";
import { join } from "node:path";
import { decodeLoosely, encodingOf } from "../../data/encoding.ts";
import { isSource } from "../../filters/files.ts";
import { Walker } from "../../filters/walk.ts";
import type { Settings } from "../../model/settings.ts";
import type { FromAgent } from "./messages.ts";

type Inspection = Omit<Extract<FromAgent, { type: "inspected" }>, "type">;

export interface Manifest {
  root: string;
  files: string[];
  digests: Inspection["digests"];
  /** Those that must be there. The others may be missing, as in a slim image: a test that needs one fails. */
  needed: Set<string>;
}

const WHOLE_ROOT = [{ path: "", isDirectory: true }];
const FILES_AT_ONCE = 32;

/** How much of a file is read to tell what it is. */
const SAMPLE_BYTES = 1 << 14;

/** Other files are not compared: they may be logs, reports or programs built for that machine. */
type Role = "data" | "code" | undefined;

/** A suite's files may have any name, and so may a script. */
async function roleOf(root: string, file: string): Promise<Role> {
  if (/\.(?:test|snap)$/.test(file)) return "data";
  if (isSource(file) || /\.(?:jsonc?|sh|bash|py|rb|pl)$/.test(file)) return "code";
  const start = await startOf(join(root, file)).catch(() => "");
  if (start.startsWith("#!")) return "code";
  // A manual or a log may quote a case, but does not begin with one.
  const first = start.split(/[\r\n]/).find((line) => line.trim() && !/^(?:--|#)/.test(line));
  return first?.startsWith("[case ") ? "data" : undefined;
}

async function startOf(path: string): Promise<string> {
  const handle = await open(path);
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(SAMPLE_BYTES), 0, SAMPLE_BYTES, 0);
    const bytes = buffer.subarray(0, bytesRead);
    return decodeLoosely(bytes, encodingOf(bytes));
  } finally {
    await handle.close();
  }
}

export async function manifestOf(settings: Settings): Promise<Manifest> {
  const { root, targets, doctest } = settings;
  const walker = new Walker(settings);
  const asked = walker.walk(targets);
  const needed = new Set([
    ...targets.filter((target) => !target.isDirectory).map((target) => target.path),
    ...asked.conftests,
    ...asked.files.filter((file) => walker.isTestModule(file) || (doctest && (isSource(file) || file.endsWith(".md")))),
  ]);
  const reports = Object.values(settings.reportFiles);
  const everything = [...new Set([...asked.files, ...walker.walk(WHOLE_ROOT).files])]
    .filter((file) => !reports.includes(join(root, file)));
  const roles = await inBatches(everything, (file) => roleOf(root, file));
  // A suite finds its data by a pattern, so one that is missing there would lose its cases in silence.
  for (const [at, file] of everything.entries()) if (roles[at] === "data") needed.add(file);
  const files = [...new Set([...needed, ...everything.filter((_, at) => roles[at])])];
  return { root, files, digests: await digestsOf(root, files), needed };
}

/** The agent's side. */
export async function inspect(settings: Settings, files: string[]): Promise<Inspection> {
  const everything = new Walker(settings).walk(WHOLE_ROOT).files;
  const roles = await inBatches(everything, (file) => roleOf(settings.root, file));
  const dataFiles = everything.filter((_, at) => roles[at] === "data");
  return { digests: await digestsOf(settings.root, files), dataFiles };
}

/** One line for each file. */
export function differences({ root, files, digests, needed }: Manifest, there: Inspection): string[] {
  const changed = files.flatMap((file, at) => {
    if (there.digests[at] === digests[at]) return [];
    return there.digests[at] !== null ? [`${file} differs`] : needed.has(file) ? [`${file} is missing there`] : [];
  });
  const surplus = there.dataFiles.filter((file) => !needed.has(file) && !existsSync(join(root, file)));
  return [...changed, ...surplus.map((file) => `${file} is only there`)];
}

function digestsOf(root: string, files: string[]): Promise<Inspection["digests"]> {
  const digestOf = (bytes: Uint8Array) => createHash("sha256").update(bytes).digest("base64url");
  return inBatches(files, (file) => readFile(join(root, file)).then(digestOf, () => null));
}

/** It does not block, so that keep-alives go on however large the project is. */
async function inBatches<T>(files: string[], read: (file: string) => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  for (let at = 0; at < files.length; at += FILES_AT_ONCE) {
    results.push(...await Promise.all(files.slice(at, at + FILES_AT_ONCE).map(read)));
  }
  return results;
}
