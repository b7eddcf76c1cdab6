/** Keeps what was made of each source file in `.runner/cache`. Nothing that happens to that folder changes a result. */

import { readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { unlessThrows } from "../base/errors.ts";
import { readIfPresent, stateFolder } from "../base/files.ts";
import { parseJson, toJson, wallClock } from "../base/originals.ts";
import { BUILD } from "../base/version.ts";
import { runtime } from "../host/runtime.ts";

const DAY = 24 * 60 * 60 * 1000;
/** An entry that is older is removed, whether its source is gone or not: making it again costs little. */
const KEPT_FOR = 14 * DAY;
const STAMP = "pruned";

export class Cache {
  readonly #folder: string;
  #writable?: boolean;

  constructor(readonly root: string, readonly build: string = BUILD) {
    this.#folder = join(root, ".runner", "cache");
  }

  /**
   * The JSON value that `make` gives for these inputs. A slot holds one value, so editing a file adds no entry.
   * An entry starts with a digest of its inputs and its own text: one that is stale, torn or damaged does not match.
   */
  get<T>(slot: string, inputs: string, make: () => T): T {
    const path = this.#folder + sep + runtime.digest(slot);
    const seal = (body: string) => runtime.digest(`${this.build}\0${inputs}\0${body}`);
    const sealed = (body: string) => `${seal(body)}\n${body}`;
    const entry = readIfPresent(path) ?? "";
    const body = entry.slice(entry.indexOf("\n") + 1);
    if (entry && entry.startsWith(seal(body))) return parseJson(body);
    const value = make();
    this.#writable ??= this.#open();
    // What cannot be written is made again next time.
    if (this.#writable) unlessThrows(() => writeFileSync(path, sealed(toJson(value))));
    return value;
  }

  #open(): boolean {
    // Without a build's digest, entries of older code could not be told from those of this one.
    if (this.build === "source") return false;
    try {
      stateFolder(this.root, "cache");
      prune(this.#folder, wallClock());
      return true;
    } catch {
      return false;
    }
  }
}

/** Removes old entries, at most once a day. */
export function prune(folder: string, now: number): void {
  const age = (name: string) => now - (statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0);
  if (age(STAMP) < DAY) return;
  writeFileSync(join(folder, STAMP), "");
  for (const name of readdirSync(folder)) {
    if (name !== STAMP && age(name) > KEPT_FOR) rmSync(join(folder, name), { force: true, recursive: true });
  }
}
