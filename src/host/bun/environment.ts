/** The environment on Bun, and what is derived from it. */

import { noteVariable, threadZone } from "../thread_zone.ts";
import { wrap } from "../wrap.ts";

const { getBuiltinModule } = process;

/** A thread has a copy of its own already. Only a proxy can tell when a variable is deleted from it. */
export function watchEnvironment(): void {
  const variables = process.env as Record<PropertyKey, string | undefined>;
  const { TZ } = variables;
  // Bun's accessor does nothing on a thread.
  delete variables.TZ;
  if (TZ !== undefined) variables.TZ = TZ;
  let lastSeen = threadZone.value = TZ;
  // `Bun.env` is the object behind the proxy, and cannot be replaced.
  threadZone.wasChangeMissed = () => {
    const wasMissed = variables.TZ !== threadZone.value && variables.TZ !== lastSeen;
    lastSeen = variables.TZ;
    return wasMissed;
  };
  const noting = (name: PropertyKey, isDone: boolean) => {
    noteVariable(name, variables[name]);
    return isDone;
  };
  const proxy = process.env = new Proxy(variables, {
    get: (_, name) => variables[name],
    set: (_, name, value) => noting(name, Reflect.set(variables, name, value)),
    deleteProperty: (_, name) => noting(name, Reflect.deleteProperty(variables, name)),
    defineProperty: (_, name, descriptor) => noting(name, Reflect.defineProperty(variables, name, descriptor)),
  });
  // Tests save the environment this way, and a proxy cannot be cloned.
  wrap(globalThis, "structuredClone", (call, args) => args[0] === proxy ? { ...variables } : call(...args));
}

export function setTimeZone(zone: string | undefined): void {
  const engine = getBuiltinModule("bun:jsc") as { setTimeZone(zone: string): void };
  try {
    engine.setTimeZone(zone?.replace(/^:/, "") ?? "");
  } catch {
    // As the C library does for a name that it does not know.
    engine.setTimeZone("UTC");
  }
}
