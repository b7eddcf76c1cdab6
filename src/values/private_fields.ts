/** Finds the `#private` fields of a class, and which of them its public members read. Only its source can tell. */

import tokenize from "js-tokens";
import { textOfFunction } from "../base/originals.ts";

function wordsOf(fn: object): string[] {
  const tokens = [...tokenize(textOfFunction(fn))];
  return tokens.filter(({ type }) => !/Comment|WhiteSpace|LineTerminator/.test(type)).map(({ value }) => value);
}

/** Those that each instance has, without private methods and static fields. */
export function privateFieldsOf(cls: object): string[] {
  const words = wordsOf(cls);
  const isField = (word: string, at: number) =>
    word.startsWith("#") && ![".", "?.", "static"].includes(words[at - 1]) && !["(", "in"].includes(words[at + 1]);
  return words.filter(isField);
}

/** The fields that none of these members mentions, by itself or through other members of the object. */
export function fieldsNotRead(value: object, fields: readonly string[], members: readonly PropertyKey[]): string[] {
  const mentioned = new Set(members);
  // The loop also visits the names that it adds.
  for (const name of mentioned) {
    // The source of a private method is out of reach, so it may read any field.
    if (typeof name === "string" && name.startsWith("#") && !fields.includes(name)) return [];
    for (let owner = value; owner && owner !== Object.prototype; owner = Object.getPrototypeOf(owner)) {
      const member = Object.getOwnPropertyDescriptor(owner, name);
      const code = member?.get ?? member?.value;
      if (typeof code !== "function" || name === "constructor") continue;
      wordsOf(code).forEach((word, at, words) => words[at - 1] === "." && mentioned.add(word));
    }
  }
  return fields.filter((field) => !mentioned.has(field));
}
