/** JSON with comments, and the lines of its faults. Loaded only for a file that is not plain, valid JSON. */

import { findNodeAtLocation, parse, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { UsageError } from "../base/errors.ts";
import { lineAt } from "../load/source.ts";

const OPTIONS = { allowTrailingComma: true, allowEmptyContent: true };

/** A file with nothing but comments and spaces is an empty object. */
export function parseJsonc(text: string, name: string): unknown {
  const errors: ParseError[] = [];
  const value = parse(text, errors, OPTIONS);
  if (errors.length === 0) return value === undefined ? {} : value;
  const { error, offset, length } = errors[0];
  const fault = printParseErrorCode(error).replace(/\B[A-Z]/g, " $&").toLowerCase();
  const found = length ? `at ${text.slice(offset, offset + Math.min(length, 30)).split(/[\r\n]/)[0]}` : "at the end";
  throw new UsageError(`Cannot read "${name}": line ${lineAt(text, offset)} is not valid JSON: ${fault} ${found}`);
}

/** The line of the key that these keys lead to. */
export function lineOfKey(text: string, keys: string[]): number {
  const tree = parseTree(text, [], OPTIONS);
  const node = tree && findNodeAtLocation(tree, keys);
  return lineAt(text, (node?.parent ?? node)?.offset ?? 0);
}
