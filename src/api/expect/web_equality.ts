/** Compares requests, blobs and their like by their contents, so that the verdict is the same on every host. */

import type { WebContents } from "../../values/web.ts";

const web = (): typeof import("../../values/web.ts") => require("../../values/web.ts");

const WEB_TAGS = /^(Request|Response|Blob|File|AbortSignal|\w*Event)$/;
/** Each host iterates these, but only some keep their entries where a comparison of properties sees them. */
const WEB_LISTS = /^(Headers|URLSearchParams|FormData)$/;

export function contentsOf(value: unknown): WebContents | undefined {
  const tag = typeof value === "object" && value !== null && Reflect.get(value, Symbol.toStringTag);
  if (typeof tag !== "string") return undefined;
  if (tag === "URL") return { fields: { href: String(value) } };
  if (WEB_LISTS.test(tag) && Symbol.iterator in (value as object)) return { fields: { entries: [...value as []] } };
  return WEB_TAGS.test(tag) ? web().webContentsOf(value as object) : undefined;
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
