/** Keeps the errors of Deno's module hooks, which Deno flattens to text, and reads Deno's own. */

import { fileURLToPath } from "node:url";
import type { LoadFault } from "../modules_types.ts";
import { withoutAlias } from "./modules_code.ts";

const byText = new Map<string, unknown>();
const faults = new WeakMap<object, LoadFault>();

/** Runs a hook so that `recover` can find what it throws. */
export function keepingErrors<T>(hook: () => T): T {
  try {
    return hook();
  } catch (error) {
    byText.set(String(error), error);
    throw error;
  }
}

export function recover(error: unknown): unknown {
  if (!(error instanceof Error) || faults.has(error)) return error;
  for (const [text, original] of byText) if (error.message.includes(text)) return original;
  return error;
}

/** Notes what an error means, unless a place nearer to its cause has done so. */
export function withFault<T>(error: T, fault: LoadFault): T {
  if (error instanceof Error && !faults.has(error)) faults.set(error, fault);
  return error;
}

export function unresolved(specifier: string, importer: string): Error {
  const error = new Error(`Cannot find module '${specifier}' imported from ${importer}`);
  return withFault(error, { type: "unresolved", specifier, importer });
}

export function faultOf(error: unknown): LoadFault | undefined {
  if (!(error instanceof Error)) return undefined;
  const { name, message, stack = "" } = error;
  const missing = /^The requested module '(.+)' does not provide an export named '(.+)'/.exec(message);
  if (missing) return { type: "export", module: missing[1], name: missing[2] };
  if (faults.has(error) || name !== "SyntaxError") return faults.get(error);
  const place = /(file:\/\/[^\s?#]+)\S*?:(\d+):\d+/.exec(stack);
  return { type: "syntax", message, file: place ? withoutAlias(fileURLToPath(place[1])) : undefined, suspected: true };
}
