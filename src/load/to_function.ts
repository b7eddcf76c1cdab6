/** Compiles a module into the body of a function, which asks `__module` for what a host would otherwise supply. */

import ts from "typescript";
import { compile, type CompilePlan } from "./compile.ts";
import { doubleCall, hoist } from "./hoist.ts";
import type { Draft } from "./pipeline.ts";

/** What the body must be put in: only an ES module's imports can wait. */
export type BodyKind = "function" | "function*" | "async function";

const { factory } = ts;
/** The calls that take a specifier, which is relative to the module that makes them. */
const TAKES_SPECIFIER =
  /^(module|(do|dont|set|require|import|deep|unstable_)?([mM]ock|[uU]nmock|Actual)(Module)?|\w+MockFromModule)$/;

const member = (name: string) => factory.createPropertyAccessExpression(factory.createIdentifier("__module"), name);
const isDynamicImport = (node: ts.Node): node is ts.CallExpression =>
  ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;

function awaitsAtTop(node: ts.Node): boolean {
  if (ts.isFunctionLike(node)) return false;
  return ts.isAwaitExpression(node) || (ts.isForOfStatement(node) && node.awaitModifier !== undefined) ||
    (ts.isVariableDeclarationList(node) && (node.flags & ts.NodeFlags.AwaitUsing) === ts.NodeFlags.AwaitUsing) ||
    ts.forEachChild(node, (child) => awaitsAtTop(child) || undefined) === true;
}

/** Redirects `import()` and `import.meta`, and tells `vi.mock` and its like which module calls them. */
const redirect: ts.TransformerFactory<ts.SourceFile> = (context) => (file) => {
  const visit = (node: ts.Node): ts.Node => {
    if (ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword) return member("meta");
    if (!ts.isCallExpression(node)) return ts.visitEachChild(node, visit, context);
    const call = doubleCall(node);
    const [first, ...others] = node.arguments;
    if (first && call && TAKES_SPECIFIER.test(call.method)) {
      // `vi.mock(import("./a.ts"))` is for the type checker, and imports nothing.
      const inner = ts.isAwaitExpression(first) ? first.expression : first;
      const specifier = visit(isDynamicImport(inner) ? inner.arguments[0] : first) as ts.Expression;
      const args = [factory.createCallExpression(member("naming"), undefined, [specifier]), ...others.map(visit)];
      return factory.updateCallExpression(
        node,
        visit(node.expression) as ts.Expression,
        undefined,
        args as ts.Expression[],
      );
    }
    if (!isDynamicImport(node)) return ts.visitEachChild(node, visit, context);
    return factory.updateCallExpression(
      node,
      member("import"),
      undefined,
      node.arguments.map(visit) as ts.Expression[],
    );
  };
  return ts.visitEachChild(file, visit, context);
};

/** Turns the `require` calls that the compiler made of imports into ones that may wait. */
function waitForImports(kind: () => BodyKind): ts.TransformerFactory<ts.SourceFile> {
  return (context) => (file) => {
    const visit = (node: ts.Node): ts.Node => {
      if (ts.isFunctionLike(node) || ts.isClassLike(node)) return node;
      const callee = ts.isCallExpression(node) && node.expression;
      if (!callee || !ts.isIdentifier(callee) || callee.text !== "require" || callee.pos >= 0) {
        return ts.visitEachChild(node, visit, context);
      }
      const load = ts.setTextRange(factory.createCallExpression(member("load"), undefined, node.arguments), node);
      const waited = kind() === "function*"
        ? factory.createYieldExpression(undefined, load)
        : factory.createAwaitExpression(load);
      return factory.createPropertyAccessExpression(factory.createParenthesizedExpression(waited), "exports");
    };
    return ts.visitEachChild(file, visit, context);
  };
}

export function toFunctionBody(draft: Draft & { kind?: BodyKind }, plan: CompilePlan, path: string): void {
  const survey: ts.TransformerFactory<ts.SourceFile> = () => (file) => {
    draft.kind = awaitsAtTop(file) ? "async function" : ts.isExternalModule(file) ? "function*" : "function";
    return file;
  };
  compile(draft, plan, path, { before: [survey, hoist, redirect], after: [waitForImports(() => draft.kind!)] });
  // A spy must be able to take the place of what a module passes on from another.
  draft.code = draft.code.replace(
    /^(Object\.defineProperty\(exports, "[^"]+", \{) (enumerable: true, get)/gm,
    "$1 configurable: true, $2",
  );
}
