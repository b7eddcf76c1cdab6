/** The environment variables by which code knows that its own runner is testing it, such as `NODE_ENV`. */

type Variables = Readonly<Record<string, string>>;

const VITEST: Variables = { NODE_ENV: "test", VITEST: "true", TEST: "true", MODE: "test", DEV: "1", BASE_URL: "/" };
const JEST: Variables = { NODE_ENV: "test", JEST_WORKER_ID: "1" };
const BUN: Variables = { NODE_ENV: "test" };

const byFile = new Map<string, Variables | undefined>();
let present: Variables | undefined;
/** Those that were unset before. */
let names: string[] = [];

/** For a file that is about to be loaded. */
export function chooseVariables(path: string, text: string): void {
  const named = /["'](runner|vitest|bun:test|node:test|mocha)["']/.exec(text)?.[1];
  const byGlobals = named || !/\b(?:expect|jest|vi)[(.]/.test(text) ? undefined : /\bvi\./.test(text) ? VITEST : JEST;
  byFile.set(path, named === "vitest" ? VITEST : named === "bun:test" ? BUN : byGlobals);
  useVariablesOf(path);
}

/** Nearly every such file has them, so they change only between files of two kinds, and need no setup. */
export function useVariablesOf(path: string): void {
  const wanted = byFile.get(path);
  if (wanted === present) return;
  for (const name of names) if (process.env[name] === present![name]) delete process.env[name];
  names = Object.keys(wanted ?? {}).filter((name) => process.env[name] === undefined);
  for (const name of names) process.env[name] = wanted![name];
  present = wanted;
}
