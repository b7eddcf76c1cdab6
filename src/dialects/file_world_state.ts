/** What belongs to one test file alone, although all files of a worker are loaded before any of them runs. */

import { runningItem } from "../model/running.ts";
import { currentFile } from "./current.ts";
import { Patches } from "./file_world_patches.ts";

/** One concern's state in a world, such as its spies or its clock. */
export interface Part {
  putAway?(): void;
  bringBack?(): void;
  /** On a part of the set-up files' world: gives a new file's world what it starts with. */
  bequeath?(heir: World): void;
}

type PartClass<T> = new (world: World) => T;

export class World {
  readonly patches = new Patches();
  /** Whether its changes are in force. */
  isPresent = true;
  readonly #parts = new Map<unknown, Part>();

  /** `path` is the test module's, and empty for the set-up files. */
  constructor(readonly path: string) {}

  /** Made on first use. */
  part<T extends object>(kind: PartClass<T>): T {
    if (!this.#parts.has(kind)) this.#parts.set(kind, new kind(this));
    return this.#parts.get(kind) as T;
  }

  find<T extends object>(kind: PartClass<T>): T | undefined {
    return this.#parts.get(kind) as T | undefined;
  }

  bequeath(heir: () => World): void {
    for (const part of this.#parts.values()) part.bequeath?.(heir());
  }

  putAway(): void {
    if (!this.isPresent) return;
    this.isPresent = false;
    for (const part of [...this.#parts.values()].reverse()) part.putAway?.();
    this.patches.putAway();
  }

  bringBack(): void {
    if (this.isPresent) return;
    this.isPresent = true;
    this.patches.bringBack();
    for (const part of this.#parts.values()) part.bringBack?.();
  }
}

/** What set-up files and plugins do holds for every file, and is never put away. */
export const baseWorld: World = new World("");

/** The paths of the modules that the host has loaded for set-up files. */
export const sharedFiles: Set<string> = new Set();

const worlds = new Map<string, World>();

/** Nothing if the file has had no need of one. */
export function findWorld(path: string | undefined = currentFile()): World | undefined {
  return path === undefined ? undefined : worlds.get(path);
}

/** The world of the file that is loading or running. It is put away when that ends. */
export function currentWorld(): World {
  const path = currentFile();
  if (path === undefined) return baseWorld;
  let world = worlds.get(path);
  if (world?.isPresent) return world;
  if (world) world.bringBack();
  else worlds.set(path, world = new World(path));
  const item = runningItem();
  if (item?.path === path) item.addFileFinalizer(() => world.putAway());
  return world;
}
