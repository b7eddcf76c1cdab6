/** Stubbed globals and environment variables. */

import { type Descriptor, read, write } from "../../worker/isolation/properties.ts";
import { currentFile } from "../../worker/isolation/test_file.ts";
import { stateInForce } from "../file_settings.ts";

type Kind = "globals" | "variables";

const ownerOf = (kind: Kind): object => kind === "globals" ? globalThis : process.env;

/** What stood there before the first stub. */
class Stubs {
  readonly globals = new Map<PropertyKey, Descriptor>();
  readonly variables = new Map<PropertyKey, Descriptor>();
}

function change(kind: Kind, key: PropertyKey, descriptor: Descriptor): void {
  currentFile().restoreOnLeave(ownerOf(kind), key);
  write(ownerOf(kind), key, descriptor);
}

function stub(kind: Kind, key: PropertyKey, descriptor: Descriptor): void {
  const originals = currentFile().state(Stubs)[kind];
  if (!originals.has(key)) originals.set(key, read(ownerOf(kind), key));
  change(kind, key, descriptor);
}

export function stubGlobal(name: PropertyKey, value: unknown): void {
  if (read(globalThis, name)?.configurable === false) {
    throw new TypeError(`The global ${String(name)} cannot be stubbed`);
  }
  stub("globals", name, { value, writable: true, configurable: true, enumerable: true });
}

export function stubEnv(name: string, value: string | boolean | undefined): void {
  const text = typeof value === "boolean" && /^(PROD|DEV|SSR)$/.test(name) ? (value ? "1" : "") : String(value);
  stub("variables", name, value === undefined ? undefined : { value: text });
}

export function unstub(kind: Kind): void {
  for (const stubs of stateInForce(Stubs).reverse()) for (const [key, before] of stubs[kind]) change(kind, key, before);
  currentFile().state(Stubs)[kind].clear();
}
