/** Tells which runner a test file was written for, from its parsed source and its package, and so how to treat it. */

import { dirname } from "node:path";
import { PlainError, unlessThrows } from "../../base/errors.ts";
import { MOCHA_METHODS, type Outline, REGISTRARS } from "../../modules/analysis/outline.ts";
import type { Reference } from "../../modules/analysis/references.ts";
import { type CompiledTest, installedLoader } from "../../modules/loader.ts";
import { asObject, type Json, PACKAGE_JSON } from "../../modules/resolve/manifests.ts";
import { isInPackage, isScript } from "../../modules/source.ts";
import type { DialectName, FileProfile, GlobalsOwner } from "../../worker/isolation/test_file.ts";
import { OWN_PROFILE } from "../../worker/isolation/test_file.ts";

const LIKE_NODE = { bindings: "native", ignoresEsModuleFlag: "in ES modules", hasHostCondition: false } as const;
const UNDER_TEST = { NODE_ENV: "test" };
const VITE_VARIABLES = { MODE: "test", BASE_URL: "/", DEV: "1", PROD: "", SSR: "1" };

export const PROFILES: Record<DialectName, FileProfile> = {
  runner: OWN_PROFILE,
  vitest: {
    dialect: "vitest",
    isIsolated: true,
    style: { bindings: "vite", ignoresEsModuleFlag: "in ES packages", hasHostCondition: false },
    variables: { ...UNDER_TEST, ...VITE_VARIABLES, VITEST: "true", TEST: "true" },
  },
  jest: {
    dialect: "jest",
    isIsolated: true,
    style: { bindings: "commonjs", ignoresEsModuleFlag: "in ES packages", hasHostCondition: false },
    isProgram: true,
    variables: { ...UNDER_TEST, JEST_WORKER_ID: "1" },
  },
  node: { dialect: "node", isIsolated: true, style: LIKE_NODE, isProgram: true },
  deno: {
    dialect: "deno",
    isIsolated: true,
    style: { ...LIKE_NODE, ignoresEsModuleFlag: "always", hasHostCondition: true },
  },
  mocha: { dialect: "mocha", isIsolated: false, style: { ...LIKE_NODE, hasHostCondition: true } },
  bun: { ...OWN_PROFILE, dialect: "bun", variables: UNDER_TEST },
};

const MODULES = new Map<string | undefined, DialectName>([
  ["runner", "runner"],
  ["vitest", "vitest"],
  ["@jest/globals", "jest"],
  ["bun:test", "bun"],
  ["mocha", "mocha"],
  ["node:test", "node"],
]);

export function dialectOfModule(specifier: string | undefined): DialectName | undefined {
  return MODULES.get(specifier) ?? (/^(jsr:)?@std\/testing(@[^/]*)?\/.*bdd/.test(specifier ?? "") ? "deno" : undefined);
}

const UNSUPPORTED = new Map<string | undefined, string>([
  ["ava", "AVA"],
  ["uvu", "uvu"],
  ["tap", "tap"],
  ["tape", "tape"],
  ["qunit", "QUnit"],
  ["@japa/runner", "Japa"],
  ["@playwright/test", "Playwright"],
  ["playwright/test", "Playwright"],
]);

function givesRegistrar({ names }: Pick<Reference, "names">): boolean {
  return !names || names.some((name) => name === "default" || REGISTRARS.includes(name));
}

/** Such a file would register nothing here, or run its tests where no result is seen. */
function refuseUnsupported(file: string, references: (Pick<Reference, "specifier" | "names"> & { line?: number })[]) {
  const found = references.find((reference) => UNSUPPORTED.has(reference.specifier) && givesRegistrar(reference));
  if (!found) return;
  const message = `These tests are written for ${UNSUPPORTED.get(found.specifier)}, which is not supported; ` +
    'list the file under "ignore", or leave it out with --ignore';
  throw new PlainError(message, { file, line: found.line });
}

/** `usual` is the runner of the file's project, for a file that shows no sign of any. */
export function detectDialect({ path, outline }: CompiledTest, usual?: DialectName): DialectName {
  refuseUnsupported(path, outline.references);
  const imports = outline.references.flatMap((reference) => {
    const dialect = dialectOfModule(reference.specifier);
    return dialect ? { dialect, givesRegistrar: givesRegistrar(reference) } : [];
  });
  const importsRunner = imports.some(({ dialect }) => dialect === "runner");
  if (importsRunner && outline.exports.length > 0) return "runner";
  const registrars = imports.filter(({ givesRegistrar }) => givesRegistrar).map(({ dialect }) => dialect);
  if (registrars.length > 0) return registrars.includes("runner") ? "runner" : registrars[0];
  if (outline.globals.includes("Deno.test")) return "deno";
  if (outline.globals.some((name) => REGISTRARS.includes(name))) return globalsOwner(path, outline, usual);
  // A module may borrow no more than `expect` or `mock` from another runner, and still export its tests.
  if (outline.exports.some(({ name }) => /^[tT]est/.test(name))) return "runner";
  // Its tests come from helpers, or a plugin collects its exports.
  const ofHelpers = dialectOfHelpers(path);
  if (ofHelpers) return ofHelpers;
  if (usual === "vitest" || usual === "jest") return usual;
  return outline.exports.length > 0 ? "runner" : usual ?? runnersOfPackage(path)[0] ?? "runner";
}

/** The first runner that the module, or a file of the project that it leads to, imports. */
function dialectOfHelpers(start: string): DialectName | undefined {
  const { compiler, shared } = installedLoader();
  const paths = new Set([start]);
  for (const importer of paths) {
    // The helper's fault is reported when it is imported.
    const { imports = [], outline, usesDenoTest } = unlessThrows(() => compiler.compile(importer)) ?? {};
    if (usesDenoTest) return "deno";
    refuseUnsupported(importer, outline?.references ?? imports);
    for (const { specifier } of outline?.references ?? imports) {
      if (specifier === undefined) continue;
      if (dialectOfModule(specifier)) return dialectOfModule(specifier);
      const { path } = unlessThrows(() => shared.locate({ specifier, importer, kind: "import" })) ?? {};
      if (path && isScript(path) && !isInPackage(path)) paths.add(path);
    }
  }
}

/** Whether a file that has taken up something from `"runner"` still uses the module or the globals of another. */
export function usesRunner({ outline: { references, globals } }: CompiledTest, other: DialectName): boolean {
  const imported = references.map(({ specifier }) => dialectOfModule(specifier));
  return imported.includes("runner") && (imported.includes(other) || globals.some((name) => name !== "Bun"));
}

/** Whether the file shows that it is written for this runner, and not merely no sign of another. */
export function showsOwnTests(test: CompiledTest): boolean {
  const { references, exports } = test.outline;
  if (unlessThrows(() => detectDialect(test)) !== "runner") return false;
  return exports.length > 0 || references.some(({ specifier }) => specifier === "runner") ||
    dialectOfHelpers(test.path) === "runner";
}

const MOCHA_GLOBALS = ["before", "after", "context", "specify", "suite", "setup"];

/** How a package's scripts or its dependencies name each runner, and the globals that only its tests would use. */
const SIGNS: { owner: GlobalsOwner; inManifest: RegExp; globals: string[] }[] = [
  { owner: "vitest", inManifest: /\bvitest\b/, globals: ["vi"] },
  { owner: "jest", inManifest: /\bjest\b|\breact-scripts\b/, globals: ["jest"] },
  { owner: "mocha", inManifest: /\b_?mocha\b/, globals: [...MOCHA_GLOBALS, ...MOCHA_METHODS] },
  { owner: "bun", inManifest: /\bbun (?:run )?test\b/, globals: ["Bun"] },
];

/** Whose `describe` and `it` a file gets: by what it imports, else by its project or its package, else by its other globals. */
export function globalsOwner(path: string, { references, globals }: Outline, usual?: DialectName): GlobalsOwner {
  const imported = references.map(({ specifier }) => MODULES.get(specifier));
  const ofProject = SIGNS.find(({ owner }) => owner === usual)?.owner;
  const named = ofProject ? [ofProject] : runnersOfPackage(path);
  const candidates = SIGNS.filter(({ owner }) => named.length === 0 || named.includes(owner));
  return SIGNS.find(({ owner }) => imported.includes(owner))?.owner ??
    candidates.find((sign) => sign.globals.some((name) => globals.includes(name)))?.owner ?? named[0] ?? "jest";
}

/** In a workspace, only an outer package may name the runner. */
function runnersOfPackage(path: string): GlobalsOwner[] {
  const { manifests } = installedLoader();
  return manifests.remember("runners", dirname(path), () => {
    for (let at = manifests.nearest(dirname(path), PACKAGE_JSON); at; at = manifests.above(at.folder, PACKAGE_JSON)) {
      const named = runnersNamedIn(at.data);
      if (named.length > 0) return named;
    }
    return [];
  });
}

/** The `test` script decides, if it names any. */
export function runnersNamedIn(manifest: Json): GlobalsOwner[] {
  const scripts = asObject(manifest.scripts);
  const packages = Object.keys({ ...asObject(manifest.dependencies), ...asObject(manifest.devDependencies) });
  const namedIn = (text: string) => SIGNS.filter(({ inManifest }) => inManifest.test(text)).map(({ owner }) => owner);
  const inTestScript = namedIn(String(scripts.test));
  if (inTestScript.length > 0) return inTestScript;
  const inOthers = namedIn([...Object.values(scripts), ...packages.filter((name) => !/[-/]/.test(name))].join("\n"));
  return inOthers.length > 0 ? inOthers : namedIn(packages.join("\n"));
}
