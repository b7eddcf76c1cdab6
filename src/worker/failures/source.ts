/** Finds the function around a line by its indentation, which costs no parse and works on a file that has none. */

import { clip } from "../../values/strings.ts";

const MAX_LINES = 40;
const MAX_LINE_LENGTH = 400;

const NOT_NAMES = /^(if|for|while|switch|catch|with|return|await|function|async)$/;
const METHOD =
  /^(?:@[\w.]+(?:\(.*\))? +)*(?:(?:static|async|get|set|public|private|protected|override) +|\* *)*(#?[\w$]+)(?:<.*>)?\(/;
const DECLARED = /\bfunction\b[ *]*([\w$]+)|^(?:export +)?(?:const|let|var) +([\w$]+)/;
const TITLED = /^(?:await +)?(?:Deno\.test|test|it|specify|t\.step|t\.test)\b[\w.]*\((["'`])(.*?)\1/;

interface Excerpt {
  /** From the start of the function to the line itself. */
  lines: string[];
  /** What the source calls a function that has no name at run time. */
  name?: string;
}

/** `line` and `column` count from 1. `name` is that of the frame's function, if it has one. */
export function excerptOf(source: string[], line: number, column?: number, name?: string): Excerpt | undefined {
  if (line < 1 || line > source.length) return undefined;
  const openers = [line - 1, ...openersAbove(source, line - 1)];
  // A function that starts further along the line, as in `rows.map((row) => ...)`, is not the frame's.
  const textAt = (at: number) => at === line - 1 ? upToWordAt(source[at], column) : source[at];
  const headers = openers.map((at) => ({ at, name: headerName(textAt(at)) })).filter((h) => h.name !== undefined);
  const header = headers.find((h) => name ? h.name === name : h.name !== "") ?? headers.at(-1);
  const start = Math.max(header?.at ?? openers.at(-1)!, line - MAX_LINES);
  return {
    lines: source.slice(start, line).map((text) => clip(text.trimEnd(), MAX_LINE_LENGTH)),
    name: name && header?.name === name ? name : header === headers[0] ? header?.name || undefined : undefined,
  };
}

function upToWordAt(text: string, column = text.length): string {
  return text.slice(0, column) + /^[\w$]*/.exec(text.slice(column))![0];
}

/** The lines that open the brackets around a line, innermost first. */
function openersAbove(source: string[], index: number): number[] {
  const openers = [];
  let depth = indentOf(source[index]);
  // A line that starts by closing a bracket, such as `}: Use) {`, goes on from one at its own depth.
  let continues = /^\s*[)\]}]/.test(source[index]);
  for (let at = index - 1; at >= 0 && (depth > 0 || continues); at--) {
    const text = source[at].slice(0, MAX_LINE_LENGTH);
    const indent = indentOf(text);
    if (indent > depth || (indent === depth && !continues) || !/([{([]|=>)\s*(\/\/.*)?$/.test(text)) continue;
    continues = /^\s*[)\]}]/.test(text);
    depth = indent;
    if (!continues) openers.push(at);
  }
  return openers;
}

function indentOf(text: string): number {
  return text.length - text.trimStart().length;
}

/** The name in a line that starts a function; empty if it has none, and nothing for any other line. */
function headerName(line: string): string | undefined {
  const text = line.slice(0, MAX_LINE_LENGTH).trim();
  const titled = TITLED.exec(text)?.[2];
  if (titled) return titled;
  const declared = DECLARED.exec(text);
  const makesFunction = /=>|\bfunction\b/.test(text);
  // `export const test_a = mark.slow(() => {` names its function; an inner `const ids = rows.map(() => {` does not.
  const namesIt = text.startsWith("export ") ||
    (makesFunction && !/^[^=]*= *(?!async\b|function\b)[\w$.]+[ (][^=]/.test(text));
  if (declared && (declared[1] || namesIt)) return declared[1] ?? declared[2];
  if (makesFunction) return "";
  const method = METHOD.exec(text)?.[1];
  return method && !NOT_NAMES.test(method) && /\).*\{/.test(text) ? method : undefined;
}
