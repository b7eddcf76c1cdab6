/** The globals `describe`, `it` and their kin, which mean different things to Jest, Mocha, Vitest and Bun. */

import { dirname, join } from "node:path";
import { toJson } from "../../base/originals.ts";
import { installedLoader } from "../../load/mod.ts";
import { asObject, PACKAGE_JSON } from "../../load/resolve/manifests.ts";
import { currentFile } from "../current.ts";
import { loadings, textOf } from "../loading.ts";

type Owner = "vitest" | "jest" | "mocha" | "bun";

const APIS: Record<Owner, () => Record<string, unknown>> = {
  vitest: () => require("./vitest.ts").vitestModule,
  jest: () => require("./jest.ts").jestModule,
  mocha: () => require("./mocha.ts").mochaGlobals,
  bun: () => require("./bun.ts").bunModule,
};

const IMPORTED: Record<string, Owner> = {
  vitest: "vitest",
  "@jest/globals": "jest",
  "bun:test": "bun",
  mocha: "mocha",
};
const IMPORT = /\b(?:from|require\s*\()\s*["'](vitest|@jest\/globals|bun:test|mocha)["']/;

/** How a package's `test` script or its dependencies name each, and what only its tests would say. */
const SIGNS: [Owner, inManifest: RegExp, inSource: RegExp][] = [
  ["vitest", /\bvitest\b/, /(?<![\w.$])vi\.\w/],
  ["jest", /\bjest\b|\breact-scripts\b/, /(?<![\w.$])jest\.\w/],
  [
    "mocha",
    /\b_?mocha\b/,
    /^\s*(?:before|after|context|specify|suite|setup)\(|\bthis\.(?:timeout|skip|slow|retries)\(/m,
  ],
  ["bun", /\bbun (?:run )?test\b/, /(?<![\w.$])Bun\.\w/],
];

const owners = new Map<string, Owner>();

/** By what the file imports, else by what its package uses, else by what it says. */
export function guessOwner(text: string, manifest: Record<string, unknown> = {}): Owner {
  const imported = IMPORT.exec(text)?.[1];
  if (imported) return IMPORTED[imported];
  const scripts = asObject(manifest.scripts);
  const packages = Object.keys({ ...asObject(manifest.dependencies), ...asObject(manifest.devDependencies) });
  const named = [
    String(scripts.test),
    [...Object.values(scripts), ...packages.filter((name) => !/[-/]/.test(name))].join("\n"),
  ]
    .map((words) => SIGNS.filter(([, pattern]) => pattern.test(words))).find((found) => found.length > 0);
  if (named?.length === 1) return named[0][0];
  return ((named ?? SIGNS).find(([, , pattern]) => pattern.test(text)) ?? named?.[0])?.[0] ?? "jest";
}

function currentOwner(): Owner {
  const loader = installedLoader();
  // A set-up file goes by the project.
  const path = currentFile() ?? join(loader.root, "_");
  if (!owners.has(path)) {
    const text = loadings.current?.context.path === path ? textOf(loadings.current) : loader.textOf(path);
    const { manifests } = loader;
    // In a workspace, only the outer package may name the runner.
    let manifest = manifests.nearest(dirname(path), PACKAGE_JSON);
    const namesOne = (data: unknown) => SIGNS.some(([, pattern]) => pattern.test(toJson(data)));
    while (manifest && !namesOne([manifest.data.scripts, manifest.data.devDependencies])) {
      manifest = manifests.above(manifest.folder, PACKAGE_JSON);
    }
    owners.set(path, guessOwner(text, manifest?.data));
  }
  return owners.get(path)!;
}

/** Libraries look for these to learn which runner they are under, and others are common names, so none is lent. */
const NEVER_LENT = ["jest", "vi", "vitest", "assert", "chai", "context", "setup", "teardown"];

const loaded: Partial<Record<Owner, Record<string, unknown>>> = {};

function apiOf(owner: Owner): Record<string, unknown> {
  return loaded[owner] ??= APIS[owner]();
}

export function globalNamed(name: string): unknown {
  const own = apiOf(currentOwner())[name];
  if (own !== undefined || NEVER_LENT.includes(name)) return own;
  return apiOf("jest")[name] ?? apiOf("mocha")[name] ?? apiOf("vitest")[name];
}
