/** Shrinks a list to a part that still has an effect, and from which nothing more can be taken. */

/**
 * `hasEffect` holds for `all` and not for the empty list, and is always asked with elements in their first order.
 * One culprit among n takes about log n questions, and k culprits about k times that.
 */
export async function minimize<T>(all: readonly T[], hasEffect: (some: T[]) => Promise<boolean>): Promise<T[]> {
  let needed: T[] = [];
  let suspects = [...all];
  do {
    // The shortest start of the suspects that is enough ends in one that is needed.
    let [tooFew, enough] = [0, suspects.length];
    while (enough - tooFew > 1) {
      const middle = (tooFew + enough) >> 1;
      if (await hasEffect([...suspects.slice(0, middle), ...needed])) enough = middle;
      else tooFew = middle;
    }
    needed = [suspects[enough - 1], ...needed];
    suspects = suspects.slice(0, enough - 1);
  } while (suspects.length > 0 && !await hasEffect(needed));
  return needed;
}
