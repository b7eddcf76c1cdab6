/** `process.chdir` for tests: it works on threads too, and is undone when the scope that called it ends. */

import { accessSync, constants, realpathSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { threadZone } from "../../host/thread_zone.ts";
import type { Scope } from "../fixtures/scopes.ts";
import { isFromAbandonedItem } from "./attribution.ts";

export class WorkingDirectory {
  /** The scope whose code is running. */
  scope: Scope | undefined;
  /** Takes its place while items overlap, since any of them may be the one that moves. */
  commonScope: Scope | undefined;
  #current = process.cwd();
  readonly #move: (path: string) => void;
  /** The scopes that have moved, and that will move back. */
  readonly #moved = new WeakSet<Scope>();

  /** `move` returns once the process is there. */
  constructor(move: (path: string) => void) {
    this.#move = move;
    process.chdir = (path) => isFromAbandonedItem() ? undefined : this.change(path);
    process.cwd = () => this.#current;
    // Threads share the time zone as they do the directory, and take turns in the same way.
    threadZone.onChange = () => isFromAbandonedItem() || move(this.#current);
  }

  get current(): string {
    return this.#current;
  }

  change(path: string): void {
    const target = checked(resolve(this.#current, path));
    const scope = this.commonScope ?? this.scope;
    if (scope && target !== this.#current && !this.#moved.has(scope)) {
      const before = this.#current;
      this.#moved.add(scope);
      scope.finalizers.unshift({ label: "chdir", run: () => this.restore(before) });
    }
    this.restore(target);
  }

  /** Moves without arranging to move back. */
  restore(path: string): void {
    if (path === this.#current) return;
    this.#move(path);
    this.#current = path;
  }
}

/** Fails as `chdir` would, but on the calling thread. */
function checked(path: string): string {
  const real = realpathSync(path);
  if (!statSync(real).isDirectory()) {
    throw Object.assign(new Error(`ENOTDIR: not a directory, chdir '${path}'`), { code: "ENOTDIR", path });
  }
  accessSync(real, constants.X_OK);
  return real;
}
