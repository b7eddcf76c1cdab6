/** The contents of web objects, which each host keeps in its own way and may hide altogether. */

import { Blob, isUtf8 } from "node:buffer";
import { AbortSignal, Event } from "../base/originals.ts";
import { bytesOfBlob, bytesOfBody } from "../host/bodies.ts";

/** Stands for a body that cannot be read without waiting. */
export const UNREAD: unique symbol = Symbol("a body that cannot be read");

export interface WebContents {
  /** What is cheap to read. */
  fields: Record<string, unknown>;
  /** Text if it is UTF-8, and otherwise bytes. */
  body?(): string | Uint8Array | typeof UNREAD;
}

/** These getters, and whatever properties a subclass or a test has added. */
function pick(value: object, names: string[]): Record<string, unknown> {
  return Object.fromEntries([...names, ...Object.keys(value)].map((name) => [name, Reflect.get(value, name)]));
}

function shown(bytes: Uint8Array | undefined): string | Uint8Array | typeof UNREAD {
  if (!bytes) return UNREAD;
  return isUtf8(bytes) ? Buffer.from(bytes).toString() : new Uint8Array(bytes);
}

function messageContents(message: Request | Response, names: string[]): WebContents {
  const headers = Object.fromEntries([...message.headers].map(([name]) => [name, message.headers.get(name)]));
  return { fields: { ...pick(message, names), headers }, body: () => shown(bytesOfBody(message)) };
}

const REQUEST = ["method", "url", "cache", "credentials", "integrity", "mode", "redirect", "referrer"];
const RESPONSE = ["status", "statusText", "type", "url", "redirected"];

/** Nothing for any other object. */
export function webContentsOf(value: object): WebContents | undefined {
  const tag = Reflect.get(value, Symbol.toStringTag);
  if (tag === undefined) return undefined;
  if (value instanceof Blob) {
    const names = "name" in value && value.name !== undefined ? ["name", "type", "size"] : ["type", "size"];
    return { fields: pick(value, names), body: () => shown(bytesOfBlob(value)) };
  }
  if (value instanceof AbortSignal) return { fields: pick(value, ["aborted", "reason"]) };
  if (value instanceof Event) return { fields: pick(value, ["type", "isTrusted"]) };
  if (tag !== "Request" && tag !== "Response") return undefined;
  const message = value as Request | Response;
  const isFetchMessage = typeof message.clone === "function" && Symbol.iterator in Object(message.headers);
  return isFetchMessage ? messageContents(message, tag === "Request" ? REQUEST : RESPONSE) : undefined;
}
