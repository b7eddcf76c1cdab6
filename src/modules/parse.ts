/** Parses JavaScript and TypeScript with Oxc, into an ESTree syntax tree. */

import type { Comment, OxcError, Program } from "oxc-parser";
import { parseJson } from "../base/originals.ts";
import { oxc } from "./oxc.ts";
import type { Syntax } from "./source.ts";

export interface ParsedSource {
  text: string;
  program: Program;
  comments: Comment[];
  /** The line of an offset, counted from 1. */
  lineAt(offset: number): number;
}

/** A syntax error, with the offset in the text at which it was found. */
export class ParseError extends SyntaxError {
  readonly offset: number;

  constructor({ message, labels }: Pick<OxcError, "message" | "labels">) {
    super(message.replace(/\.$/, ""));
    this.offset = labels.at(-1)?.start ?? 0;
  }
}

/**
 * Throws `ParseError` if there is no tree to be had. With `isStrict` it also throws for mistakes that the parser can
 * read past, such as a name that is declared twice.
 */
export function parseSource(text: string, syntax: Syntax, isStrict = false): ParsedSource {
  // Projects put JSX into `.js` files too.
  const lang = syntax === "js" ? "jsx" : syntax;
  const options = { lang, sourceType: "unambiguous", preserveParens: false, showSemanticErrors: isStrict } as const;
  const { program: json, comments, errors } = oxc("parser").parseSync("module", text, options);
  const program: Program = parseJson(json).node;
  if (errors.length > 0 && (isStrict || program.body.length === 0)) throw new ParseError(errors[0]);
  return { text, program, comments, lineAt: lineFinder(text) };
}

/** Nothing if there is a syntax error, which is then for the compiler to report. */
export function tryParse(text: string, syntax: Syntax): ParsedSource | undefined {
  try {
    return parseSource(text, syntax);
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
  }
}

function lineFinder(text: string): (offset: number) => number {
  let starts: number[] | undefined;
  return (offset) => {
    starts ??= [0, ...text.matchAll(/\r\n?|[\n\u2028\u2029]/g).map((match) => match.index + match[0].length)];
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  };
}
