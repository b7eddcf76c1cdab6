/** Compares requests, blobs and their like by their contents, so that the verdict is the same on every host. */

import { unlessThrows } from "../../base/errors.ts";
import { Event } from "../../base/originals.ts";
import { runningItem } from "../../model/running.ts";
import type { WebContents } from "../../values/web.ts";
import { isView, nodeView } from "./node_view.ts";
import { byBothRules, isDifferenceWanted, noteObjection } from "./two_rules.ts";
import type { Flavor } from "./types.ts";

type Equal = (a: unknown, b: unknown) => boolean;

const web = (): typeof import("../../values/web.ts") => require("../../values/web.ts");

const WEB_TAGS = /^(Request|Response|Blob|File|AbortSignal|\w*Event)$/;
/** Each host iterates these, but only some keep their entries where a comparison of properties sees them. */
const WEB_LISTS = /^(Headers|URLSearchParams|FormData)$/;

export function contentsOf(value: unknown): WebContents | undefined {
  const tag = typeof value === "object" && value !== null && Reflect.get(value, Symbol.toStringTag);
  if (typeof tag !== "string" || isView(value as object)) return undefined;
  // An object that only inherits from one of these, as a hand-made fake may, has getters that throw.
  return unlessThrows(() => {
    if (tag === "URL") {
      return { fields: { ...Object.fromEntries(Object.entries(value as URL)), href: (value as URL).href } };
    }
    if (WEB_LISTS.test(tag)) return { fields: { entries: [...value as []] } };
    const contents = WEB_TAGS.test(tag) ? web().webContentsOf(value as object) : undefined;
    return contents && tag.endsWith("Event")
      ? { fields: { ...contents.fields, ...detailsOf(value as Event) } }
      : contents;
  });
}

/** What an event has beyond those of every kind, such as the `detail` of a `CustomEvent`. */
function detailsOf(event: Event): Record<string, unknown> {
  const details: Record<string, unknown> = {};
  for (const name in event) if (!(name in Event.prototype)) details[name] = Reflect.get(event, name);
  return details;
}

export const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** Nothing if `b` is no web object. */
export function compareContents(a: unknown, b: unknown, equal: Equal): boolean | undefined {
  const other = contentsOf(b);
  if (!other) return undefined;
  if (a === b) return true;
  if (tagOf(a) !== tagOf(b)) return false;
  const own = contentsOf(a);
  if (!own) return undefined;
  if (!equal(own.fields, other.fields)) return false;
  if (!own.body || !other.body) return true;
  const bodies = [own.body(), other.body()];
  if (!bodies.includes(web().UNREAD)) return equal(bodies[0], bodies[1]);
  tellOfUnreadBody(tagOf(b));
  return true;
}

function tellOfUnreadBody(tag: string): void {
  const text = `Two ${tag} objects counted as equal, but a body could not be compared, as it is a stream or has been ` +
    "used; read both with text() and compare that";
  if (isDifferenceWanted()) noteObjection(text);
  else runningItem()?.warn(text);
}

/** For Jest and Vitest. `byLibrary` is their comparison, which is given the objects as Node would show them. */
export function compareWebObjects(
  flavor: Flavor,
  a: unknown,
  b: unknown,
  equal: Equal,
  byLibrary: Equal,
): boolean | undefined {
  const byContents = compareContents(a, b, equal);
  if (byContents === undefined || a === b) return byContents;
  const view = (value: unknown) => {
    const contents = contentsOf(value);
    return contents ? nodeView(value as object, tagOf(value), contents) : value;
  };
  return byBothRules(flavor, tagOf(b), byContents, () => byLibrary(view(a), view(b)));
}

type Tester = (...args: never[]) => unknown;

interface Library {
  equals(a: unknown, b: unknown, testers: never[], isStrict: boolean): boolean;
}

/** The equality tester for a library. For `toStrictEqual`, `strict` is the library's own tester of iterables. */
export function webTester(flavor: Flavor, equal: Equal, strict?: Tester) {
  return function (this: Library, a: unknown, b: unknown, testers: Tester[]): boolean | undefined {
    if (!contentsOf(b)) return undefined;
    // The library would ask about the class only later.
    if (strict && tagOf(a) === tagOf(b) && (a as object).constructor !== (b as object).constructor) return false;
    // Inside an iterable, it leaves that tester out and stops being strict.
    const isStrict = strict !== undefined && testers.includes(strict);
    return compareWebObjects(flavor, a, b, equal, (x, y) => this.equals(x, y, testers as never[], isStrict));
  };
}
