/** Checks that another machine has the same tests and code, since a pass there would otherwise mean nothing here. */

import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { isSource } from "../collect/filters.ts";
import { Walker } from "../collect/walk.ts";
import type { Settings } from "../model/settings.ts";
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

function isData(file: string): boolean {
  return /\.(?:test|snap)$/.test(file);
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
  const everything = [...asked.files, ...walker.walk(WHOLE_ROOT).files];
  // A suite finds its data by a pattern, so one that is missing there would lose its cases in silence.
  for (const file of everything) if (isData(file)) needed.add(file);
  const files = [...new Set([...needed, ...everything.filter(isSource)])];
  return { root, files, digests: await digestsOf(root, files), needed };
}

/** The agent's side. */
export async function inspect(settings: Settings, files: string[]): Promise<Inspection> {
  const dataFiles = new Walker(settings).walk(WHOLE_ROOT).files.filter(isData);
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

/** It does not block, so that signs of life go on however large the project is. */
async function digestsOf(root: string, files: string[]): Promise<Inspection["digests"]> {
  const digestOf = (file: string) =>
    readFile(join(root, file)).then((bytes) => createHash("sha256").update(bytes).digest("base64url"), () => null);
  const digests = [];
  for (let at = 0; at < files.length; at += FILES_AT_ONCE) {
    digests.push(...await Promise.all(files.slice(at, at + FILES_AT_ONCE).map(digestOf)));
  }
  return digests;
}
