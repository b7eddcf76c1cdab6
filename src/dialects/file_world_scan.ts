/** Quick looks at a test module's text, and at its helpers', for what its world must be ready for. */

import { statSync } from "node:fs";
import { join } from "node:path";
import type { Loader } from "../load/loader.ts";
import { isInPackage, isScript } from "../load/source.ts";

const MENTIONS_DOUBLES = /\b(?:vi|vitest|jest|mock)\s*\.|\bspyOn\b/;
const MODULE_MOCK =
  /\b(?:vi|vitest|jest)\s*\.\s*(?:(?:do|set|require|import|unstable_)?[mM]ock(?:Module)?|(?:do|deep)?[uU]nmock|dontMock|(?:require|import)Actual|(?:reset|isolate)Modules\w*|\w+MockFromModule|dynamicImportSettled)\s*[(<]|\bmock\s*\.\s*module\s*\(/;
/** What a helper does for each file that imports it, and so must do again for each. */
const ACTS_AT_TOP =
  /^(?:(?:vi|jest)\s*\.|(?:before|after)(?:Each|All)\(|expect\.add|(?:export )?(?:const|let|var) .*= *(?:vi|jest)\.(?:fn|spyOn)\b)/m;
const SPECIFIER = /\b(?:from|import|require\s*\()\s*["']([^"'\n]+)["']/g;
const FRAMEWORK = /^(?:runner|vitest|@jest\/globals|bun:test|node:.*)$/;

/** Why a file needs modules of its own. `mocks` implies `fresh`. */
export type Need = "mocks" | "fresh" | undefined;

/** An ES module's exports cannot be replaced in the host's registry. */
function spiesOnModule(text: string): boolean {
  const bound =
    /import\s*(?:[\w$]+\s*,\s*)?\*\s*as\s+([\w$]+)|([\w$]+)\s*=\s*(?:await\s+import|require)\s*\(\s*["'][.@~#]/g;
  const names = new Set([...text.matchAll(bound)].map((match) => match[1] ?? match[2]));
  const changed = /(?:spyOn|replaceProperty)\s*\(\s*(await\s+import|require\b|[\w$]+(?=\s*(?:,|as\b)))/g;
  return [...text.matchAll(changed)].some(([, name]) => names.has(name) || /^(await|require$)/.test(name));
}

/** A suite that prepares the environment and then imports a module counts on being the first to run it. */
function importsAfterSetUp(text: string): boolean {
  const at = text.search(/\.stub(?:Env|Global)\(|\b(?:process\.env|global(?:This)?|window)\.\w+\s*=[^=]/);
  return at >= 0 && /\b(?:import|require)\(\s*["'](?:\.|[@~#]\/)/.test(text.slice(at)) && assumesIsolation(text);
}

const helperNeeds = new Map<string, Need>();

function needOfHelper(loader: Loader, path: string): Need {
  if (helperNeeds.has(path)) return helperNeeds.get(path);
  helperNeeds.set(path, undefined);
  const text = loader.textOf(path);
  // The code under test is not followed any further. A file that only passes on helpers is, if its name says so.
  const isHelper = /\b(?:vi|vitest|jest|bun:test|node:test|(?:before|after)(?:Each|All))\b/.test(text) ||
    /test|mock|spec/i.test(path.slice(loader.root.length));
  const need = isHelper ? needOf(loader, path, text) ?? (ACTS_AT_TOP.test(text) ? "fresh" : undefined) : undefined;
  helperNeeds.set(path, need);
  return need;
}

export function needOf(loader: Loader, path: string, text: string): Need {
  const mentionsDoubles = MENTIONS_DOUBLES.test(text);
  if (mentionsDoubles && MODULE_MOCK.test(text)) return "mocks";
  let need: Need = (mentionsDoubles && spiesOnModule(text)) || importsAfterSetUp(text) ? "fresh" : undefined;
  for (const [, specifier] of text.matchAll(SPECIFIER)) {
    if (FRAMEWORK.test(specifier)) {
      // The runner's own tests share their modules with conftest files, and have `monkeypatch`.
      if (specifier === "runner") return need;
      continue;
    }
    const found = loader.resolve(specifier, path, "import");
    if (found.type !== "file" || !isScript(found.path) || isInPackage(found.path)) continue;
    const theirs = needOfHelper(loader, found.path);
    if (theirs === "mocks") return theirs;
    need ??= theirs;
  }
  return need;
}

/** Before it has run, a file can be told only by what it does not import. */
export function looksLikeJest(text: string): boolean {
  return !/["'](?:runner|vitest|bun:test|node:test)["']|\b(?:vi|Deno)\./.test(text);
}

/** Whether it is a suite for a runner that gives each file fresh globals. One for Mocha looks the same. */
export function assumesIsolation(text: string): boolean {
  return !/["'](?:runner|bun:test)["']/.test(text) &&
    /(?<![\w$.])(?:describe|it|test|suite|Deno\.test)\s*[.(]/.test(text);
}

let hasMocksFolder: boolean | undefined;

/** Jest puts what lies in it in the place of packages, unasked. */
export function hasRootMocks(root: string): boolean {
  return hasMocksFolder ??= statSync(join(root, "__mocks__"), { throwIfNoEntry: false }) !== undefined;
}

export function mayAssignToGlobals(text: string): boolean {
  return /\b(?:global(?:This)?|window|self|process|console|navigator|document|Date|Math|Intl|URL|crypto|prototype)\b/
    .test(text);
}

export function mayNameEnvironment(text: string): boolean {
  return text.includes("-environment");
}
