/** Turns each `expression; // => value` of an example into an assertion, on the same line. */

import type { Comment, Node } from "oxc-parser";
import { PlainError, unlessThrows } from "../../../base/errors.ts";
import { walk } from "../../../modules/analysis/syntax.ts";
import { type ParsedSource, parseSource } from "../../../modules/parse.ts";
import MagicString from "magic-string";

/** The function that a rewritten example calls with the line of each check. It gives `assert`. */
export const REACHED = "$doctest";

function isExpression(text: string): boolean {
  return unlessThrows(() => parseSource(`(${text}\n)`, "ts").program.body.length === 1) ?? false;
}

/** The value after the arrow, as one line. It goes on over the comments below until it is whole. */
function expectedValue(comments: Comment[], { lineAt }: ParsedSource): string | undefined {
  let text = "";
  for (const [i, comment] of comments.entries()) {
    if (lineAt(comment.start) !== lineAt(comments[0].start) + i) break;
    text += (i === 0 ? comment.value.replace(/^\s*=>/, "") : comment.value).replace(/;\s*$/, "") + "\n";
    if (!isExpression(text)) continue;
    const edits = new MagicString(`(${text})`);
    for (const { start, end } of parseSource(`(${text})`, "ts").comments) edits.remove(start, end);
    return edits.toString().replaceAll("\n", " ");
  }
}

/** What is printed counts as the value of `console.log(value)`. */
function subjectOf(expression: Node, code: string): Node {
  if (expression.type !== "CallExpression" || expression.arguments.length !== 1) return expression;
  const logs = code.slice(expression.callee.start, expression.callee.end) === "console.log";
  return logs ? expression.arguments[0] : expression;
}

function addCheck(edits: MagicString, statement: Node, expected: string, line: number): boolean {
  if (statement.type === "ExpressionStatement") {
    const { start, end } = subjectOf(statement.expression, edits.original);
    // The statement's own parentheses, if it has any, stay outside.
    edits.appendRight(start, `${REACHED}(${line}).equal((`).prependLeft(end, `), ${expected})`);
    return true;
  }
  const [only, ...others] = statement.type === "VariableDeclaration" ? statement.declarations : [];
  if (only?.id.type !== "Identifier" || others.length > 0) return false;
  edits.appendLeft(statement.end, `;${REACHED}(${line}).equal(${only.id.name}, ${expected});`);
  return true;
}

/** An arrow that cannot be checked is an error: it must not pass for a check. */
export function withChecks(parsed: ParsedSource, file: string): { checked: string; lines: number[] } {
  const code = parsed.text;
  const comments = parsed.comments.filter((comment) => comment.type === "Line");
  const statementsByEnd = new Map<number, Node>();
  walk(parsed.program, (node) => {
    if (["ExpressionStatement", "VariableDeclaration"].includes(node.type)) {
      statementsByEnd.set(node.end, node);
    }
  });
  const edits = new MagicString(code);
  const lines: number[] = [];
  for (const [i, comment] of comments.entries()) {
    if (!/^\s*=>/.test(comment.value)) continue;
    const line = parsed.lineAt(comment.start);
    const refuse = (reason: string) => new PlainError(`Cannot check "//${comment.value}": ${reason}`, { file, line });
    const expected = expectedValue(comments.slice(i), parsed);
    if (!expected) throw refuse(`what follows the arrow must be an expression, such as 4, "text" or [1, 2]`);
    const statement = statementsByEnd.get(code.slice(0, comment.start).trimEnd().length);
    if (!statement || !addCheck(edits, statement, expected, line)) {
      throw refuse("it must follow an expression or one variable");
    }
    lines.push(line);
  }
  return { checked: edits.toString(), lines };
}
