/** Vitest's default options, and the way in which Vite merges two configurations. */

import { asObject, type Json } from "../../modules/resolve/manifests.ts";

const TOOLS = "karma,rollup,webpack,vite,vitest,jest,ava,babel,nyc,cypress,tsup,build,eslint,prettier";
const EXCLUDED_BEFORE_4 = [
  "**/dist/**",
  "**/cypress/**",
  "**/.{idea,git,cache,output,temp}/**",
  `**/{${TOOLS}}.config.*`,
];

export function vitestDefaults(major: number) {
  return {
    include: ["**/*.{test,spec}.?(c|m)[jt]s?(x)"],
    exclude: ["**/node_modules/**", ...major < 4 ? EXCLUDED_BEFORE_4 : ["**/.git/**"]],
    globals: false,
    clearMocks: major >= 5,
    forceRerunTriggers: [],
    fakeTimers: {},
    coverage: { exclude: [], reporter: [] },
  };
}

/** Aliases may be written as a record or as a list. */
export function aliasList(aliases: unknown): { find: string | RegExp; replacement: string }[] {
  if (Array.isArray(aliases)) return aliases;
  return Object.entries(asObject(aliases)).map(([find, replacement]) => ({ find, replacement: String(replacement) }));
}

const isPlain = (value: unknown): value is Json => Object.prototype.toString.call(value) === "[object Object]";

/** Lists are joined and records merged. Later aliases come first, since the first that matches counts. */
export function mergeConfig(base: Json, added: Json): Json {
  const merged = { ...base };
  for (const [key, value] of Object.entries(added)) {
    const known = merged[key];
    if (value === undefined || value === null) continue;
    if (known === undefined || known === null) merged[key] = value;
    else if (key === "alias") merged[key] = [...aliasList(value), ...aliasList(known)];
    else if (key === "noExternal" && (known === true || value === true)) merged[key] = true;
    else if (Array.isArray(known) || Array.isArray(value)) merged[key] = [known, value].flat();
    else merged[key] = isPlain(known) && isPlain(value) ? mergeConfig(known, value) : value;
  }
  return merged;
}
