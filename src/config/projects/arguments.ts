/** Reads the arguments of another runner into options that are named as in its configuration. */

import { asObject, type Json } from "../../modules/resolve/manifests.ts";

/** Names are in camel case, with whitespace between them. A flag that is not listed is a switch. */
export interface ArgumentSyntax {
  /** Flags that take a value. */
  valued: string;
  /** Flags whose values add up to a list. */
  lists?: string;
  /** Whether one such flag takes all the words up to the next flag. */
  isGreedy?: boolean;
  /** Other spellings. */
  aliases?: Record<string, string>;
}

export function camelCase(name: string): string {
  return name.replace(/(?<=\w)-(\w)/g, (_, letter) => letter.toUpperCase());
}

export function namesIn(list = ""): string[] {
  return list.split(/\s+/).filter(Boolean);
}

export function readArguments(args: string[], syntax: ArgumentSyntax): { options: Json; paths: string[] } {
  const [valued, lists] = [namesIn(syntax.valued), namesIn(syntax.lists)];
  const options: Json = {};
  const paths = [];
  const words = [...args];
  const hasValue = () => words.length > 0 && !/^-\D/.test(words[0]);
  for (let word; (word = words.shift()) !== undefined;) {
    if (word === "--") continue;
    const [, negation, spelling, given] = /^--?(no-)?([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    if (spelling === undefined) {
      paths.push(word);
      continue;
    }
    const name = syntax.aliases?.[camelCase(spelling)] ?? camelCase(spelling);
    const keys = name.split(".");
    const last = keys.pop()!;
    const holder = keys.reduce((outer, key) => (outer[key] = asObject(outer[key])), options);
    if (negation) holder[last] = false;
    else if (lists.includes(name)) {
      const values = [given ?? words.shift()];
      while (syntax.isGreedy && hasValue()) values.push(words.shift()!);
      holder[last] = [...[holder[last] ?? []].flat(), ...values];
    } else {
      const takesNext = valued.includes(name) ? hasValue() : /^(true|false)$/.test(words[0] ?? "");
      holder[last] = valueOf(given ?? (takesNext ? words.shift()! : "true"));
    }
  }
  return { options, paths };
}

function valueOf(text: string): unknown {
  if (!/^(true|false|\d+|\{".*\})$/s.test(text)) return text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
