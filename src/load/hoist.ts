/** Moves module mocks above the imports that they are meant for, as Vitest and Jest do. */

import ts from "typescript";

const FRAMEWORK = /^(vitest|@jest\/globals|bun:test)$/;
const HOISTED = /^(mock|unmock|deepUnmock|enableAutomock|disableAutomock)$/;

/** The `vi` and the `mock` of `vi.mock(...)`. Jest's calls may be chained. */
export function doubleCall(node: ts.Node): { owner: string; method: string } | undefined {
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return undefined;
  const { expression, name } = node.expression;
  const owner = ts.isIdentifier(expression) ? expression.text : doubleCall(expression)?.owner;
  return owner && /^(vi|vitest|jest|mock)$/.test(owner) ? { owner, method: name.text } : undefined;
}

function bare(node: ts.Expression): ts.Expression {
  const isWrapper = ts.isAwaitExpression(node) || ts.isAsExpression(node) || ts.isParenthesizedExpression(node) ||
    ts.isSatisfiesExpression(node) || ts.isNonNullExpression(node);
  return isWrapper ? bare(node.expression) : node;
}

/** The owner of the call, if the statement is one that moves. */
function moverOf(statement: ts.Node): string | undefined {
  const values = ts.isExpressionStatement(statement)
    ? [statement.expression]
    : ts.isVariableStatement(statement)
    ? statement.declarationList.declarations.flatMap(({ initializer }) => initializer ?? [])
    : [];
  const call = values.map((value) => doubleCall(bare(value))).find(Boolean);
  const moves = call?.method === "hoisted" || (ts.isExpressionStatement(statement) && HOISTED.test(call?.method ?? ""));
  return moves && call!.owner !== "mock" ? call!.owner : undefined;
}

function isConstant(node: ts.Expression): boolean {
  const value = bare(node);
  if (ts.isArrayLiteralExpression(value)) return value.elements.every(isConstant);
  if (ts.isObjectLiteralExpression(value)) {
    return value.properties.every((each) =>
      ts.isPropertyAssignment(each) ? isConstant(each.initializer) : ts.isMethodDeclaration(each)
    );
  }
  const { TrueKeyword, FalseKeyword, NullKeyword } = ts.SyntaxKind;
  return ts.isLiteralExpression(value) || ts.isArrowFunction(value) || ts.isFunctionExpression(value) ||
    [TrueKeyword, FalseKeyword, NullKeyword].includes(value.kind);
}

/** Jest lets a factory use a constant that is declared below the imports. */
function isConstantFor(statement: ts.Statement, mocks: string): boolean {
  return ts.isVariableStatement(statement) && (statement.declarationList.flags & ts.NodeFlags.Const) !== 0 &&
    statement.declarationList.declarations.every(({ name, initializer }) =>
      ts.isIdentifier(name) && mocks.includes(name.text) && initializer && isConstant(initializer)
    );
}

function specifierOf(statement: ts.Statement): string | undefined {
  const isImport = ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement);
  return isImport ? (statement.moduleSpecifier as ts.StringLiteral | undefined)?.text : undefined;
}

function isPrologue(statement: ts.Statement): boolean {
  if (ts.isExpressionStatement(statement)) return ts.isStringLiteral(statement.expression);
  if (!ts.isVariableStatement(statement)) return FRAMEWORK.test(specifierOf(statement) ?? "");
  return statement.pos >= 0 && /=\s*require\(["'](vitest|@jest\/globals)["']\)/.test(statement.getText());
}

/**
 * Orders a module: the framework's import, the mocks, the other imports, the rest. A `vi.mock` goes to the top of the
 * file from anywhere, and a `jest.mock` to the top of its block.
 */
export const hoist: ts.TransformerFactory<ts.SourceFile> = (context) => (file) => {
  const lifted: ts.Statement[] = [];
  const lift = (node: ts.Node): ts.Node => {
    if (!ts.isBlock(node)) return ts.visitEachChild(node, lift, context);
    const { vi = [], jest = [], rest = [] } = Object.groupBy(node.statements, (statement) => {
      const owner = ts.isExpressionStatement(statement) && moverOf(statement);
      return !owner ? "rest" : owner === "jest" ? "jest" : "vi";
    });
    lifted.push(...vi);
    if (rest.length === node.statements.length) return ts.visitEachChild(node, lift, context);
    return ts.factory.updateBlock(node, [...jest, ...rest.map((statement) => lift(statement) as ts.Statement)]);
  };
  const mayMock = /\b(vi|vitest|jest)\s*\./.test(file.text);
  const movers = mayMock ? file.statements.filter(moverOf) : [];
  const ofJest = movers.filter((statement) => moverOf(statement) === "jest").map((each) => each.getText()).join();
  // ts-jest leaves imports where they stand, and its suites put what a factory needs above them.
  const importsMove = ofJest === "";
  const { prologue = [], constants = [], mocks = [], imports = [], rest = [] } = Object.groupBy(
    file.statements,
    (each) => {
      if (isPrologue(each)) return "prologue";
      if (movers.includes(each)) return "mocks";
      if (ofJest && isConstantFor(each, ofJest)) return "constants";
      return importsMove && specifierOf(each) !== undefined ? "imports" : "rest";
    },
  );
  const body = mayMock ? rest.map((statement) => lift(statement) as ts.Statement) : rest;
  const statements = [...prologue, ...constants, ...mocks, ...lifted, ...imports, ...body];
  const isSame = statements.length === file.statements.length &&
    statements.every((each, i) => each === file.statements[i]);
  return isSame ? file : ts.factory.updateSourceFile(file, statements);
};
