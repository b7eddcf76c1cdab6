/** Lets a limited number of async tasks run at a time, in the order in which they asked. */

export class Semaphore {
  #free: number;
  readonly #waiting: (() => void)[] = [];

  constructor(limit: number) {
    this.#free = limit;
  }

  /** The task starts at once if there is room. */
  async run<T>(task: () => Promise<T>): Promise<T> {
    if (this.#free >= 1) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await task();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#free++;
    }
  }
}
