/** Threads share one working directory. This sees to it that only those which want the same one run together. */

import { runtime } from "../../host/runtime.ts";
import type { Member } from "./worker_handle.ts";

export class DirectoryGate {
  readonly #home: string;
  #current: string;
  /** The threads that are blocked in `chdir`, in the order in which they asked. */
  #blocked: Member[] = [];

  constructor(home: string) {
    this.#home = this.#current = home;
  }

  /** Wakes whoever can go on. While any thread stays blocked, the others finish their item and get no more. */
  advance(members: readonly Member[]): "open" | "shut" {
    const fresh = members.filter((member) => member.wantedDirectory && !this.#blocked.includes(member));
    this.#blocked = [...this.#blocked, ...fresh].filter((member) => {
      if (member.wantedDirectory === undefined) return false;
      if (!this.#moveFor(member.wantedDirectory, members)) return true;
      member.directory = member.wantedDirectory;
      member.wantedDirectory = undefined;
      member.connection.wake();
      return false;
    });
    if (this.#blocked.length === 0) return "open";
    for (const member of members) if (!member.wantedDirectory) member.recall("all");
    return "shut";
  }

  /** Whether a worker, or a new one, may be given work now. It moves the process there if so. */
  admits(member: Member | undefined, members: readonly Member[]): boolean {
    return this.#moveFor(member?.directory ?? this.#home, members);
  }

  #moveFor(path: string, members: readonly Member[]): boolean {
    if (path === this.#current) return true;
    if (members.some((member) => member.isActive && !member.wantedDirectory)) return false;
    try {
      runtime.chdir(path);
    } catch { /* It was removed after the thread had checked it. The test then fails on its first relative path. */ }
    this.#current = path;
    return true;
  }
}
