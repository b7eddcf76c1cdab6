/** Finds the examples in Markdown and in doc comments. */

import tokenize from "js-tokens";

export interface Example {
  /** The heading above it, or the name that its comment documents. */
  subject: string;
  /** That of its opening fence. The code starts on the next. */
  line: number;
  /** The ending that a file of its language has. */
  ending: "ts" | "tsx" | "js" | "jsx";
  code: string;
}

const ENDINGS = new Map<string, Example["ending"]>([
  ["ts", "ts"],
  ["typescript", "ts"],
  ["mts", "ts"],
  ["tsx", "tsx"],
  ["js", "js"],
  ["javascript", "js"],
  ["mjs", "js"],
  ["cjs", "js"],
  ["jsx", "jsx"],
]);
const LINE_END = /\r\n?|\n/;
/** A fence may stand in a quotation or a list, or follow the tag `@example`. */
const OPENING = /^((?:[ \t>]|[-*+] |\d+[.)] )*)(@example\s+)?(`{3,}(?!.*`)|~{3,})\s*(.*)$/;

function endingOf(info: string): Example["ending"] | undefined {
  const [language, ...words] = info.replace(/"[^"]*"/g, "").split(/[\s,{}]+/);
  return words.some((word) => word === "ignore" || word.startsWith("file="))
    ? undefined
    : ENDINGS.get(language.toLowerCase());
}

/** `first` is the number of the first line. Without a `subject`, each example takes the heading above it. */
function examplesIn(lines: string[], first: number, subject?: string): Example[] {
  const examples: Example[] = [];
  let heading = "";
  for (let at = 0; at < lines.length; at++) {
    heading = /^#{1,6}\s+(.*)/.exec(lines[at])?.[1] ?? heading;
    const [, margin, , fence, info] = OPENING.exec(lines[at]) ?? [];
    if (!fence) continue;
    const line = first + at;
    const indent = new RegExp(`^[ \\t${margin.includes(">") ? ">" : ""}]{0,${margin.length}}`);
    const closing = new RegExp(`^ {0,3}${fence}${fence[0]}*\\s*$`);
    const code = [];
    while (++at < lines.length && !closing.test(lines[at].replace(indent, ""))) {
      code.push(lines[at].replace(indent, ""));
    }
    const ending = endingOf(info);
    if (ending) examples.push({ subject: subject ?? heading, line, ending, code: code.join("\n") });
  }
  return examples;
}

export function examplesInMarkdown(text: string): Example[] {
  return examplesIn(text.split(LINE_END), 1);
}

const DECLARED_NAME =
  /\s*(?:@[\w$.]+(?:\(.*?\))?\s+)*(?:(?:export|default|declare|abstract|async|function|class|interface|type|enum|namespace|const|let|var|static|public|private|protected|override|readonly|accessor|get|set)[\s*]+)*(?:(?:module\.)?exports\.)?(?!(?:import|from)\b)([\p{ID_Continue}$#]*)/uy;

export function examplesInComments(source: string, jsx: boolean): Example[] {
  const examples: Example[] = [];
  let [offset, line] = [0, 1];
  for (const { type, value } of tokenize(source, { jsx })) {
    const lines = value.split(LINE_END);
    offset += value.length;
    if (type === "MultiLineComment" && value.startsWith("/**") && /```|~~~/.test(value)) {
      DECLARED_NAME.lastIndex = offset;
      const text = value.slice(1).replace(/\*+\/$/, "").split(LINE_END).map((each) => each.replace(/^\s*\*+ ?/, ""));
      examples.push(...examplesIn(text, line, DECLARED_NAME.exec(source)?.[1] ?? ""));
    }
    line += lines.length - 1;
  }
  return examples;
}
