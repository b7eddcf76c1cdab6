/** Stubbed globals and environment variables. */

import { read, write } from "../file_world_patches.ts";
import { currentWorld, type Part, type World } from "../file_world_state.ts";

type Kind = "globals" | "variables";

const ownerOf = (kind: Kind): object => kind === "globals" ? globalThis : process.env;

/** What stood there before the first stub. */
class Stubs implements Part {
  readonly globals = new Map<PropertyKey, PropertyDescriptor | undefined>();
  readonly variables = new Map<PropertyKey, PropertyDescriptor | undefined>();

  bequeath(heir: World): void {
    for (const kind of ["globals", "variables"] as const) {
      for (const [key, before] of this[kind]) {
        heir.patches.watch(ownerOf(kind), key);
        heir.part(Stubs)[kind].set(key, before);
      }
    }
  }
}

function stub(kind: Kind, key: PropertyKey, descriptor: PropertyDescriptor | undefined): void {
  const world = currentWorld();
  const originals = world.part(Stubs)[kind];
  world.patches.watch(ownerOf(kind), key);
  if (!originals.has(key)) originals.set(key, read(ownerOf(kind), key));
  write(ownerOf(kind), key, descriptor);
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
  const originals = currentWorld().part(Stubs)[kind];
  for (const [key, before] of originals) write(ownerOf(kind), key, before);
  originals.clear();
}
