/** Choices that a seed decides. */

export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = seed;
  }

  /** From 0 up to 1, by the generator mulberry32. */
  next(): number {
    let bits = this.#state = this.#state + 0x6d2b79f5 | 0;
    bits = Math.imul(bits ^ bits >>> 15, bits | 1);
    bits ^= bits + Math.imul(bits ^ bits >>> 7, bits | 61);
    return ((bits ^ bits >>> 14) >>> 0) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[Math.floor(this.next() * choices.length)];
  }

  /** Up to `most` results of `make`. */
  some<T>(most: number, make: (index: number) => T): T[] {
    return Array.from({ length: Math.floor(this.next() * (most + 1)) }, (_, index) => make(index));
  }
}

/** The items of a list that is written with " | " or line breaks between them. */
export function list(text: string): string[] {
  return text.trim().split(/ \| |\n\s*/);
}
