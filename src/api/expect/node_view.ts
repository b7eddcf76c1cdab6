/** Shows a web object to Jest's and Vitest's libraries as Node would, whichever host has made it. */

import type { WebContents } from "../../values/web.ts";

const STATE = Symbol("state");
const UNREAD_BODY = { asymmetricMatch: () => true };
const views = new WeakSet<object>();

export function isView(value: object): boolean {
  return views.has(value);
}

/** Node keeps the state of these in private fields. */
const HIDDEN = /^(URL|URLSearchParams|Headers)$/;

/** What Node keeps under symbols, where a comparison of properties finds it. */
function visibleState(value: object, tag: string, { fields, body }: WebContents): unknown {
  // Until it is aborted this is `undefined`, and to Vitest's `toEqual` such a symbol makes any two objects differ.
  if (tag === "AbortSignal") return fields.reason;
  if (tag.endsWith("Event")) return { ...fields, target: (value as Event).target };
  if (tag !== "Request" && tag !== "Response") return fields;
  // Node 24 shows nothing of a request or a response. Node 22 does, but even there a subset passes over the URL.
  const url = tag === "Request" && nodeView(new URL(fields.url as string), "URL", { fields });
  const read = body?.();
  const headers = Object.entries(fields.headers as object);
  return { ...fields, url, headers, body: typeof read === "symbol" ? UNREAD_BODY : read };
}

/** It has the object's class, getters, methods and added properties, but none of the symbols of the present host. */
export function nodeView(value: object, tag: string, contents: WebContents): object {
  const forward = (_: object, key: PropertyKey) => {
    const member = Reflect.get(value, key);
    return typeof member === "function" && key !== "constructor" ? member.bind(value) : member;
  };
  const view = Object.create(new Proxy(Object.create(Object.getPrototypeOf(value)), { get: forward }));
  // On Bun, every event has `isTrusted` as a property of its own.
  const properties: [PropertyKey, unknown][] = Object.entries(value).filter(([key]) => key !== "isTrusted");
  if (!HIDDEN.test(tag)) properties.push([STATE, visibleState(value, tag, contents)]);
  for (const [key, member] of properties) Object.defineProperty(view, key, { value: member, enumerable: true });
  views.add(view);
  return view;
}
