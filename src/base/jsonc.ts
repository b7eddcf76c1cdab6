/** JSON with comments, and the places of its mistakes. Loaded only for a file that is not plain, valid JSON. */

import { findNodeAtLocation, parse, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";

export interface JsonMistake {
  /** Such as `Colon expected`. */
  message: string;
  offset: number;
  length: number;
}

const LOOSE = { allowTrailingComma: true, allowEmptyContent: true };

/** With `isStrict`, comments and trailing commas are mistakes. */
export function parseJsonc(text: string, { isStrict = false } = {}): { value: unknown; mistake?: JsonMistake } {
  const errors: ParseError[] = [];
  const value = parse(text, errors, isStrict ? { disallowComments: true } : LOOSE);
  if (errors.length === 0) return { value };
  const { error, offset, length } = errors[0];
  const message = printParseErrorCode(error).replace(/\B[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return { value, mistake: { message, offset, length } };
}

/** The offset of the key that these keys lead to. */
export function offsetOfKey(text: string, keys: string[]): number {
  const tree = parseTree(text, [], LOOSE);
  const node = tree && findNodeAtLocation(tree, keys);
  return (node?.parent ?? node)?.offset ?? 0;
}
