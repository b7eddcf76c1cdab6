/** Tells CommonJS from ES modules. */

/** Comments and literals are matched only to be skipped. */
const MODULE_SYNTAX =
  /\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\[^]|[^`\\])*`|(?<![\w$.])(import(?:\s+[\w$]|\s*[{*"']|\.meta)|export(?:\s+[a-z]|\s*\*|\s*\{(?!\s*\})))/g;
const COMMONJS_SYNTAX = /(?<![\w$]|[^.]\.)(?:require\s*[(.]|module\.exports\b|exports\s*[.[=,)])/;

/** Decides by the code, as Bun does, where the name leaves it open. */
export function isCommonJs(path: string, code: string): boolean {
  if (path.endsWith(".cjs")) return true;
  if (/\.m[jt]s$/.test(path) || !(path.endsWith(".cts") || COMMONJS_SYNTAX.test(code))) return false;
  for (const match of code.matchAll(MODULE_SYNTAX)) if (match[1]) return false;
  return true;
}
