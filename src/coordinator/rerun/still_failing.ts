/** The failures of all rounds of watch mode, each kept until a later round shows that it is gone. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { isUnder } from "../../base/paths.ts";
import type { RoundOrder, RoundReport } from "./rounds.ts";

type Failure = RoundReport["failures"][number];

export class StillFailing {
  /** From the last round, and from those before it. */
  latest: Failure[] = [];
  earlier: Failure[] = [];
  readonly #root: string;

  constructor(root: string) {
    this.#root = root;
  }

  get all(): Failure[] {
    return [...this.earlier, ...this.latest];
  }

  get ids(): string[] {
    return this.all.flatMap(({ id }) => id ?? []);
  }

  add({ narrowing, keyword }: RoundOrder, { ids, failures, isComplete }: RoundReport): void {
    const ran = new Set(ids);
    const isSettled = ({ id, file }: Failure): boolean => {
      // Nobody knows which test an error of the run came from.
      if (id === undefined) return isComplete === true && !keyword && !narrowing;
      const files = [id.split("::")[0], file ?? ""];
      if (ran.has(id) || ids.some((other) => isUnder(other, id))) return true;
      if (!existsSync(join(this.#root, file ?? files[0]))) return true;
      // A test that was asked for and has no result no longer exists.
      if (!isComplete || keyword) return false;
      if (narrowing?.type === "ids") return narrowing.ids.includes(id);
      return !narrowing || files.some((each) => narrowing.whole.includes(each) || narrowing.dataFiles.includes(each));
    };
    const isRepeated = (old: Failure) => !old.id && failures.some(({ id, message }) => !id && message === old.message);
    this.earlier = this.all.filter((failure) => !isSettled(failure) && !isRepeated(failure));
    this.latest = failures;
  }
}
