/** For `-l` and `--pdb`: makes each scope of a test module tell, when it is entered, how to read its variables. */

import MagicString from "magic-string";
import type { Node } from "oxc-parser";
import { toJson } from "../../base/originals.ts";
import { SCOPE_LISTENER } from "../../model/running.ts";
import { declaredBy, forEachChild, isFunction } from "../analysis/syntax.ts";
import { tryParse } from "../parse.ts";
import { type Draft, withEdits } from "./draft.ts";

/** Text is only added, and no line moves. With `pdb`, code can also be evaluated in each scope. */
export function withScopes(draft: Draft, path: string, { pdb }: { pdb: boolean }): Draft {
  const source = tryParse(draft.code, draft.syntax);
  if (!source) return draft;
  const edits = new MagicString(draft.code);

  function announce(body: Node, names: readonly string[]): void {
    const place = [path, body.start, source!.lineAt(body.start), source!.lineAt(body.end)];
    const readers = [...new Set(names)].map((name) => `[${toJson(name)},()=>${name}]`);
    // A function may be sent elsewhere as text, where nobody listens.
    const call = `globalThis.${SCOPE_LISTENER}?.(${toJson(place)},[${readers}]${pdb ? ",$code=>eval($code)" : ""})`;
    if (body.type === "BlockStatement") {
      const directive = body.body.findLast((statement) => "directive" in statement && statement.directive);
      edits.appendLeft(directive?.end ?? body.start + 1, `;${call};`);
    } else if (body.type.endsWith("Statement")) edits.appendRight(body.start, `{${call};`).prependLeft(body.end, "}");
    else edits.appendRight(body.start, `(${call},`).prependLeft(body.end, ")");
  }

  /** `outer` has the variables of the functions around the node, and is absent at the top level. */
  function visit(node: Node, outer: readonly string[] | undefined): void {
    const body = bodyOf(node);
    if (!body || (!outer && !isFunction(node))) return forEachChild(node, (child) => visit(child, outer));
    const own = [...boundBy(node), ...variablesIn(body)];
    const names = [...outer ?? [], ...own];
    if (isFunction(node) || own.length > 0) announce(body, names);
    if (body.type === "BlockStatement") body.body.forEach((statement) => visit(statement, names));
    else visit(body, names);
  }

  visit(source.program, undefined);
  return withEdits(draft, edits);
}

/** The code for which a node opens a scope. */
function bodyOf(node: Node): Node | undefined {
  // The compiler wants `super()` to come first in some constructors.
  if (isFunction(node)) return node.body && !startsWithSuper(node.body) ? node.body : undefined;
  if (node.type === "BlockStatement") return startsWithSuper(node) ? undefined : node;
  const isLoop = node.type === "ForStatement" || node.type === "ForInStatement" || node.type === "ForOfStatement";
  return isLoop || node.type === "CatchClause" ? node.body : undefined;
}

function startsWithSuper(body: Node): boolean {
  const [first] = body.type === "BlockStatement" ? body.body : [];
  return first?.type === "ExpressionStatement" && first.expression.type === "CallExpression" &&
    first.expression.callee.type === "Super";
}

/** The parameters of a function, or what the head of a loop or of a `catch` declares. */
function boundBy(node: Node): string[] {
  let patterns: (Node | null)[] = [];
  if (isFunction(node)) patterns = node.params;
  else if (node.type === "CatchClause") patterns = [node.param];
  else if (node.type === "ForStatement") patterns = [node.init];
  else if (node.type === "ForInStatement" || node.type === "ForOfStatement") patterns = [node.left];
  return patterns.flatMap(declaredBy).map(({ name }) => name);
}

function variablesIn(body: Node): string[] {
  const statements = body.type === "BlockStatement" ? body.body : [];
  return statements.filter(({ type }) => type === "VariableDeclaration").flatMap(declaredBy).map(({ name }) => name);
}
