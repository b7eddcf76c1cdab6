/** Reads and edits the parts of a module's JavaScript that Oxc's transform to a function would lose or get wrong. */

import MagicString from "magic-string";
import type { ImportDeclaration, Node } from "oxc-parser";
import { denoOfTest, nameOf, walk } from "../analysis/syntax.ts";
import { tryParse } from "../parse.ts";
import { type Draft, SCOPE, withEdits } from "./draft.ts";
import { isImport, MOCK_WORDS, MockCalls } from "./mock_calls.ts";

/** Stands where an import is to run, if that is not before all other code. */
export const IMPORT_MARKER = "__runner_import__";

export interface ImportDetails {
  /** The `type` among its attributes. */
  type?: string;
  /** Whether it runs at its marker. */
  isDeferred?: true;
  /** Set if the module calls `eval`, which must see the imports by name. `*` stands for the namespace. */
  locals?: [local: string, imported: string][];
}

export interface Prepared {
  draft: Draft;
  /** In the order of the import statements. Empty if there is nothing to say of any. */
  imports: ImportDetails[];
  mocksModules?: boolean;
  usesDenoTest?: boolean;
}

export function prepare(draft: Draft, { host, isPackage }: { host: string; isPackage: boolean }): Prepared {
  const { code } = draft;
  // These only save the parse, which would find nothing without the words.
  const mayMock = !isPackage && MOCK_WORDS.test(code);
  const mayUseDeno = /\bDeno\b/.test(code) && /\btest\b/.test(code);
  const mayEvaluate = !isPackage && /\beval\b/.test(code);
  const mayHaveAttributes = /["']\s*(with|assert)\s*\{/.test(code);
  const program = (mayMock || mayUseDeno || mayEvaluate || mayHaveAttributes) && tryParse(code, "js")?.program;
  if (!program) return { draft, imports: [] };

  // Statements are moved to the very end, which must lie behind the last of them.
  const edits = new MagicString(`${code}\n`);
  const usesDenoTest = mayUseDeno && redirectDenoTest(program, edits, host);
  const calls = mayMock ? new MockCalls(program, edits) : undefined;
  const mocksModules = calls?.prepare();
  const { first, later } = calls?.hoist() ?? { first: program.body, later: [] as Node[] };
  const imports = [...first, ...later].filter(isImport).map((statement, index): ImportDetails => {
    const isDeferred = later.includes(statement) || undefined;
    if (isDeferred) edits.appendLeft(statement.end, `${IMPORT_MARKER}(${index});`);
    return { type: typeOf(statement), isDeferred, locals: mayEvaluate ? localsOf(statement) : undefined };
  });
  return { draft: withEdits(draft, edits, { movesLines: true }), imports, mocksModules, usesDenoTest };
}

/** A global `Deno` would make libraries believe that they are on Deno, so on other hosts only these uses get one. */
function redirectDenoTest(program: Node, edits: MagicString, host: string): boolean {
  let isUsed = false;
  walk(program, (node) => {
    const deno = denoOfTest(node);
    if (!deno) return;
    isUsed = true;
    if (host !== "deno") edits.update(deno.start, deno.end, `${SCOPE}.Deno`);
  });
  return isUsed;
}

function typeOf(statement: Node): string | undefined {
  const { attributes } = statement as ImportDeclaration;
  return attributes.find(({ key }) => nameOf(key) === "type")?.value.value;
}

function localsOf(statement: Node): ImportDetails["locals"] {
  if (statement.type !== "ImportDeclaration") return undefined;
  return statement.specifiers.map((part) => {
    if (part.type === "ImportSpecifier") return [part.local.name, nameOf(part.imported)!];
    return [part.local.name, part.type === "ImportDefaultSpecifier" ? "default" : "*"];
  });
}
