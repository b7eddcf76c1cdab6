/** Reads a configuration file that is not plain, valid JSON, and finds the lines of its keys. */

import { UsageError } from "../base/errors.ts";
import { lineAt } from "../modules/source.ts";
import { offsetOfKey, parseJsonc as parse } from "../base/jsonc.ts";

/** A file with nothing but comments and spaces is an empty object. */
export function parseJsonc(text: string, name: string): unknown {
  const { value = {}, mistake } = parse(text);
  if (!mistake) return value;
  const { offset, length } = mistake;
  const fault = mistake.message.toLowerCase();
  const found = length ? `at ${text.slice(offset, offset + Math.min(length, 30)).split(/[\r\n]/)[0]}` : "at the end";
  throw new UsageError(`Cannot read "${name}": line ${lineAt(text, offset)} is not valid JSON: ${fault} ${found}`);
}

/** The line of the key that these keys lead to. */
export function lineOfKey(text: string, keys: string[]): number {
  return lineAt(text, offsetOfKey(text, keys));
}
