/** Compares requests, blobs and their like by their contents, so that the verdict is the same on every host. */

import { unlessThrows } from "../../base/errors.ts";
import type { WebContents } from "../../values/web.ts";

const web = (): typeof import("../../values/web.ts") => require("../../values/web.ts");

const WEB_TAGS = /^(Request|Response|Blob|File|AbortSignal|\w*Event)$/;
/** Each host iterates these, but only some keep their entries where a comparison of properties sees them. */
const WEB_LISTS = /^(Headers|URLSearchParams|FormData)$/;

export function contentsOf(value: unknown): WebContents | undefined {
  const tag = typeof value === "object" && value !== null && Reflect.get(value, Symbol.toStringTag);
  if (typeof tag !== "string") return undefined;
  // An object that only inherits from one of these, as a hand-made fake may, has getters that throw.
  return unlessThrows(() => {
    if (tag === "URL") {
      return { fields: { ...Object.fromEntries(Object.entries(value as URL)), href: (value as URL).href } };
    }
    if (WEB_LISTS.test(tag)) return { fields: { entries: [...value as []] } };
    return WEB_TAGS.test(tag) ? web().webContentsOf(value as object) : undefined;
  });
}

export const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** Nothing if `b` is no web object, or if only a body that cannot be read could tell the two apart. */
export function compareContents(
  a: unknown,
  b: unknown,
  equal: (a: unknown, b: unknown) => boolean,
): boolean | undefined {
  const other = contentsOf(b);
  if (!other) return undefined;
  if (a === b) return true;
  if (tagOf(a) !== tagOf(b)) return false;
  const own = contentsOf(a);
  if (!own) return undefined;
  if (!equal(own.fields, other.fields)) return false;
  if (!own.body || !other.body) return true;
  const bodies = [own.body(), other.body()];
  return bodies.includes(web().UNREAD) ? undefined : equal(bodies[0], bodies[1]);
}

/** The equality tester for a library. `toStrictEqual` needs the same class too, and the library asks that only later. */
export function webTester(equal: (a: unknown, b: unknown) => boolean, isStrict = false) {
  return (a: unknown, b: unknown): boolean | undefined => {
    const verdict = compareContents(a, b, equal);
    return verdict && isStrict ? (a as object).constructor === (b as object).constructor : verdict;
  };
}
