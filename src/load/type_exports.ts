/**
 * Finds the types that a module passes on without saying so, as in `export { Shape } from "./shapes"`. TypeScript's
 * compiler drops them. A host, which sees one file at a time, would look for a value and fail.
 */

import type { Step } from "./pipeline.ts";
import type { Manifests } from "./resolve/manifests.ts";
import { resolve } from "./resolve/mod.ts";
import { readSource, syntaxOf } from "./source.ts";

/** One name in the braces of an import or export. */
interface Clause {
  keyword: string;
  /** Before and after `as`. */
  inner: string;
  outer: string;
  marked: boolean;
  from?: string;
}

const STATEMENT = /^[ \t]*(import|export)\s*(type\s*)?(?:[\w$]+\s*,\s*)?\{([^}]*)\}(?:\s*from\s*["']([^"']+)["'])?/gm;
/** Comments are matched only to be skipped. */
const NAME = /\/\/.*|\/\*[^]*?\*\/|(type\s+)?([\w$]+)(?:\s+as\s+([\w$]+))?/g;
const DECLARATION =
  /^[ \t]*(?:export\s+)?(?:declare\s+|abstract\s+|async\s+)*(interface|type|const(?:\s+enum)?|let|var|function\*?|class|enum|namespace)\s+([\w$]+)(?=\s*[<={(:;]|\s+(?:extends|implements)\b)/gm;

function clausesOf(text: string): Clause[] {
  return [...text.matchAll(STATEMENT)].flatMap(([, keyword, typeOnly, names, from]) =>
    [...names.matchAll(NAME)].filter((match) => match[2]).map(([, marked, inner, outer = inner]) => (
      { keyword, inner, outer, marked: Boolean(typeOnly ?? marked), from }
    ))
  );
}

class TypeFinder {
  readonly #asked = new Set<string>();

  constructor(readonly manifests: Manifests) {}

  /** Whether what an export clause of this module names is surely no value. */
  isType(path: string, text: string, { inner, marked, from }: Clause): boolean {
    if (marked) return true;
    if (from) return this.#exportsType(path, from, inner);
    const kinds = [...text.matchAll(DECLARATION)].filter((match) => match[2] === inner).map((match) => match[1]);
    if (kinds.length > 0) return kinds.every((kind) => kind === "interface" || kind === "type");
    const imported = clausesOf(text).find((each) => each.keyword === "import" && each.outer === inner && each.from);
    return imported !== undefined && this.isType(path, text, imported);
  }

  #exportsType(importer: string, specifier: string, name: string): boolean {
    const found = resolve(this.manifests, specifier, importer, "import");
    if (found.type !== "file" || !syntaxOf(found.path).startsWith("ts")) return false;
    const { path } = found;
    if (this.#asked.has(`${name} ${path}`)) return false;
    this.#asked.add(`${name} ${path}`);
    const text = this.manifests.remember("text", path, () => readSource(path));
    const own = { keyword: "export", inner: name, outer: name, marked: false };
    const listed = text.includes(name) &&
      clausesOf(text).find((each) => each.keyword === "export" && each.outer === name);
    if (listed) return this.isType(path, text, listed);
    if ([...text.matchAll(DECLARATION)].some((match) => match[2] === name)) return this.isType(path, text, own);
    return [...text.matchAll(/^[ \t]*export\s*(type\s*)?\*\s*from\s*["']([^"']+)["']/gm)]
      .some((match) => this.#exportsType(path, match[2], name));
  }
}

/** Plans the exported names that need `type` before them. Only those with a capital are looked into. */
export const typeExportsStep: Step<string[]> = {
  plan(file) {
    if (!syntaxOf(file.path).startsWith("ts") || !/\bexport\s*\{/.test(file.text)) return undefined;
    const types = clausesOf(file.text).filter((each) =>
      each.keyword === "export" && !each.marked && /^[_$]*[A-Z]/.test(each.inner) &&
      new TypeFinder(file.manifests).isType(file.path, file.text, each)
    );
    return types.length > 0 ? types.map((each) => each.outer) : undefined;
  },
  run(draft, types) {
    const mark = (whole: string, marked?: string, inner?: string, outer = inner) =>
      outer && !marked && types.includes(outer) ? `type ${whole}` : whole;
    draft.code = draft.code.replace(
      STATEMENT,
      (statement, keyword, typeOnly, names) =>
        keyword === "export" && !typeOnly
          ? statement.replace(`{${names}}`, () => `{${names.replace(NAME, mark)}}`)
          : statement,
    );
  },
};
