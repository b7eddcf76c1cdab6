/** `--shuffle`: an order that depends only on the seed and the ids. */

import type { Entry } from "../../model/entry.ts";

/**
 * Shuffles folders, files, groups and items each among their siblings, so that every scope is still entered once.
 * Two items keep their relative order whatever else is selected, so a part of a shuffled run can be repeated.
 */
export function shuffle(entries: readonly Entry[], seed: number): Entry[] {
  const keyed = entries.map((entry) => {
    const { file } = entry.source.request;
    const parts = [...file.split("/"), ...entry.id.slice(file.length + 2).split("::")];
    let state = mix(seed % 2 ** 32 ^ Math.floor(seed / 2 ** 32));
    const key = parts.map((part) => {
      for (let at = 0; at < part.length; at++) state = mix(state + part.charCodeAt(at));
      return (state = mix(state + 1)).toString(16).padStart(8, "0");
    }).join("");
    return { entry, key };
  });
  return keyed.sort((a, b) => a.key < b.key ? -1 : a.key > b.key ? 1 : 0).map(({ entry }) => entry);
}

/** Spreads a change in any bit over all 32. */
function mix(value: number): number {
  value = Math.imul(value ^ value >>> 16, 0x45d9f3b);
  value = Math.imul(value ^ value >>> 16, 0x45d9f3b);
  return (value ^ value >>> 16) >>> 0;
}
