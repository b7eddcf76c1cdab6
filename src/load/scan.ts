/** Quick looks at source text, for deciding whether it needs a parse at all. */

/** Comments and literals are matched only to be skipped. */
const IMPORTS =
  /\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\[^]|[^`\\])*`|(?<![\w$]|[^.]\.)(?:from|import|(?:import|require)\s*\()\s*["']([^"'\n]+)["']/g;

/** The specifiers that a module names. A regular expression that holds a quote or a backtick can hide some. */
export function scanImports(source: string): string[] {
  const found = new Set<string>();
  for (const match of source.matchAll(IMPORTS)) if (match[1]) found.add(match[1]);
  return [...found];
}

/** Whether a test module may have exports, forgotten tests, or asserts to rewrite. */
export function needsAnalysis(source: string): boolean {
  return /\bexports?\b|["'](?:runner|(?:node:)?assert(?:\/strict)?)["']|^(?:async )?function\b[ *]*test[_A-Z]|^class Test|^const test_/m
    .test(source);
}

/** Whether a test or a check may end in a call, which costs it its stack frame on Bun unless it is rewritten. */
export function mayLoseFrames(source: string): boolean {
  return /(?:=>|\breturn)[\s(]*(?:expect|assert\w*)\b|["'`],\s*(?:\([^()]*\)|\w+)\s*=>\s*[^\s{]/.test(source);
}

/** False if there is surely no decorator. Lines that look like comments are passed over. */
export function mayHaveDecorators(source: string): boolean {
  return source.includes("@") &&
    /^(?![ \t]*(?:\/\/|\/?\*(?!.*\*\/.*@)))(?:.*[^\w"'`@\n])?@[\p{ID_Start}_$(]/mu.test(source);
}

export function mayHaveJsx(source: string): boolean {
  return /<\/[\w.:-]*>|\/>/.test(source);
}

/** `import a = require("a")` and `export = a`. */
export function hasTypeScriptCommonJs(source: string): boolean {
  return /^\s*(?:export\s*=|(?:export\s+)?import\s+[\w$]+\s*=\s*require\b)/m.test(source);
}
